{% set raw = ref('raw_sellthrough__products') %}
{# Of a product's rows that are summed, prices must agree: the build stops if they do not. #}
{% set least = [
    'product_name', 'product_group', 'department', 'style_id', 'full_price', 'current_price', 'sale_price',
    'sale_start_date', 'sale_end_date', 'launch_date', 'substitute_set',
] + attributes(raw) | map(attribute='name') | list %}
{% set averaged = ['unit_cost', 'salvage_value', 'return_rate'] %}

with given as (
    select
        products.*,
        case when grain.is_by_location then products.location_id end as kept_location_id,
        greatest(products.stock_units, 0) as units
    from {{ raw }} as products
    cross join {{ ref('sellthrough__history_gate') }} as grain
    where products.severity is null
),

summed as (
    select
        product_id,
        kept_location_id as location_id,
        {% for name in least %}
        min({{ name }}) as {{ name }},
        {% endfor %}
        {% for name in averaged %}
        case
            when min({{ name }}) = max({{ name }}) or sum(units + 0 * {{ name }}) = 0 then max({{ name }})
            else {{ exact_sum('units * ' ~ name, digits=32) }} / {{ exact_sum('units + 0 * ' ~ name, digits=32) }}
        end as {{ name }},
        {% endfor %}
        max(exit_date) as exit_date,
        coalesce(max(is_replenished), false) as is_replenished,
        {{ exact_sum('units', digits=32) }} as units,
        min(source_row) as source_row
    from given
    group by product_id, kept_location_id
),

placed as (
    select
        summed.*,
        coalesce('style ' || summed.style_id, 'product ' || summed.product_id) as style_key,
        case when summed.location_id is not null then coalesce(locations.price_zone, 'all') end as price_zone,
        locations.currency,
        coalesce(locations.exchange_rate, 1) as exchange_rate,
        summed.product_id || ' in ' || locations.stock_pool as pool_id,
        shares.share
    from summed
    left join {{ ref('stg_sellthrough__locations') }} as locations on summed.location_id = locations.location_id
    left join {{ ref('stg_sellthrough__pool_shares') }} as shares
        on summed.product_id = shares.product_id and summed.location_id = shares.location_id
)

select
    {{ stock_id() }} as stock_id,
    product_id,
    location_id,
    price_zone,
    -- What gets one depth: a style, or a product that has none, in a zone.
    style_key || coalesce(' in ' || nullif(price_zone, 'all'), '') as item_id,
    -- The sizes that a customer finds side by side.
    {{ stock_id('style_key') }} as size_run_id,
    pool_id,
    currency,
    exchange_rate,
    -- A style is priced as one, so it can be in one group only.
    coalesce(min(product_group) over (partition by style_key), 'all') as product_group,
    min(department) over (partition by style_key) as department,
    {% for name in least if name not in ('product_group', 'department', 'sale_end_date') %}
    {{ name }},
    {% endfor %}
    -- WooCommerce needs an end with every sale price, so our files end an open sale in 2099.
    case when sale_end_date < date '2099-01-01' then sale_end_date end as sale_end_date,
    unit_cost,
    coalesce(
        round(share * cast(sum(cast(units as decimal(32, 6))) over (partition by pool_id) as double), 6), units
    ) as stock_units,
    exit_date,
    is_replenished,
    salvage_value,
    coalesce(return_rate, 0) as return_rate,
    return_rate is not null as has_return_rate,
    source_row
from placed
