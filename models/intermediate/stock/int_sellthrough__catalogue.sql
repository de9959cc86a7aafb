{% set products = ref('stg_sellthrough__products') %}
{# Refunds take this many days to come in. A group counts as if it had also sold so many units at the shop's rate. #}
{% set days_to_return, pooled_units = 28, 50 %}

-- The products, with the full price that they have when no event of ours is showing, and the stock that is believed.
-- Rows of returns are taken off the sales that the model learns from, so a rate counts only the refunds beyond those.
with refunds as (
    select
        products.product_group,
        {{ exact_sum('sales.units_sold') }} as units,
        greatest({{ exact_sum('sales.returned_units + least(sales.units_sold, 0)') }}, 0) as returned_units
    from {{ ref('stg_sellthrough__sales') }} as sales
    inner join {{ products }} as products on sales.stock_id = products.stock_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    where
        sales.day_number > timeline.last_day - {{ days_to_return }} - 364
        and (
            sales.day_number <= timeline.last_day - {{ days_to_return }}
            or timeline.last_day - timeline.first_day < 3 * {{ days_to_return }}
        )
    group by products.product_group
    having sum(sales.units_sold) > 0
),

shop as (
    select coalesce({{ exact_sum('returned_units') }} / {{ exact_sum('units') }}, 0) as return_rate from refunds
),

learnt as (
    select
        refunds.product_group,
        (refunds.returned_units + {{ pooled_units }} * shop.return_rate) / (refunds.units + {{ pooled_units }})
            as return_rate
    from refunds
    cross join shop
)

select
    {% for name in [
        'stock_id', 'product_id', 'location_id', 'price_zone', 'item_id', 'size_run_id', 'pool_id', 'currency',
        'exchange_rate', 'product_name', 'product_group', 'style_id', 'unit_cost', 'launch_date',
        'exit_date', 'salvage_value', 'substitute_set', 'department', 'is_replenished',
    ] + attributes(products) | map(attribute='name') | list %}
    products.{{ name }},
    {% endfor %}
    case
        when products.has_return_rate then products.return_rate
        {% if var('return_rate') is number %}
        else {{ var('return_rate') }}
        {% else %}
        else least(round(coalesce(learnt.return_rate, shop.return_rate), 3), 0.9)
        {% endif %}
    end as return_rate,
    coalesce(prices.counted_units, products.stock_units) as stock_units,
    prices.full_price
from {{ products }} as products
inner join {{ ref('int_sellthrough__catalogue_prices') }} as prices on products.stock_id = prices.stock_id
cross join shop
left join learnt on products.product_group = learnt.product_group
