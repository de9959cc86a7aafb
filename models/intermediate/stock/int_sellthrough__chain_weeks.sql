{% set prices = {
    'selling_price': 'selling_price',
    'shelf_price': 'seen_price',
    'full_price': 'greatest(own_full_price, coalesce(shelf_price, selling_price))',
} %}

-- Each line's discount is taken against its own full price, so prices and full prices are averaged with one weight.
with lines as (
    select
        sales.*,
        {{ week_number('sales.day_number', 'timeline.week_start_day') }} as week_number,
        coalesce(struck.full_price, sales.full_price, products.full_price) as own_full_price,
        case when sales.selling_price > 0 then greatest(sales.units_sold, 0) end as priced_units
    from ({{ sales_summed_over_locations() }}) as sales
    inner join {{ ref('int_sellthrough__catalogue') }} as products on sales.stock_id = products.stock_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    left join {{ ref('int_sellthrough__struck_prices') }} as struck
        on
            sales.stock_id = struck.stock_id
            and sales.full_price = struck.shown_price
            and sales.day_number between struck.from_day and struck.to_day
),

prices as (
    select
        -- Where nothing sold, each line counts once.
        {% for name, price in prices.items() %}
        coalesce(
            {{ exact_sum('priced_units * ' ~ price) }} / nullif({{ exact_sum('priced_units + 0 * ' ~ price) }}, 0),
            {{ exact_sum('case when selling_price > 0 then ' ~ price ~ ' end') }}
            / nullif(count(selling_price + {{ price }}), 0)
        ) as {{ name }},
        {% endfor %}
        stock_id,
        week_number
    from lines
    group by stock_id, week_number
),

locations as (
    select
        stock_id,
        week_number,
        max(opening_stock) as opening_stock
    from lines
    group by stock_id, week_number, location_id
),

stock as (
    select
        stock_id,
        week_number,
        count(*) as count_locations,
        case when count(opening_stock) = count(*) then {{ exact_sum('opening_stock') }} end as opening_stock
    from locations
    group by stock_id, week_number
)

select
    prices.stock_id,
    prices.week_number,
    {% for name in prices %}
    round(prices.{{ name }}, 6) as {{ name }},
    {% endfor %}
    stock.opening_stock,
    stock.count_locations
from prices
inner join stock on prices.stock_id = stock.stock_id and prices.week_number = stock.week_number
