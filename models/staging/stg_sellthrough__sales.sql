{{ config(materialized='view') }}
{% set raw = ref('raw_sellthrough__sales') %}
{% set key = stock_id('sales.product_id', 'case when grain.is_by_location then sales.location_id end') %}

with offers as (
    select * from {{ ref('stg_sellthrough__promotion_days') }}
),

product_groups as (
    select
        stock_id,
        product_group
    from {{ ref('stg_sellthrough__products') }}
    where product_group in (select offers.product_group from offers)
),

lines as (
    select
        sales.*,
        {{ key }} as stock_id,
        case when not grain.is_by_location then sales.location_id end as summed_location_id,
        grain.is_by_location and locations.stock_pool is not null as is_pooled,
        offers.day_number is not null as is_promoted
    from {{ raw }} as sales
    cross join {{ ref('sellthrough__history_gate') }} as grain
    left join {{ ref('stg_sellthrough__locations') }} as locations on sales.location_id = locations.location_id
    left join product_groups on {{ key }} = product_groups.stock_id
    left join offers
        on product_groups.product_group = offers.product_group and {{ day_number('sales.week') }} = offers.day_number
    where sales.severity is null and sales.week is not null and sales.product_id is not null
)

select
    stock_id,
    -- Only where products has no locations, so that these lines are summed over theirs.
    summed_location_id as location_id,
    {{ day_number('week') }} as day_number,
    units_sold,
    abs(coalesce(returned_units, 0)) as returned_units,
    source_row,
    case
        when selling_price > 0 then selling_price
        when selling_price is null and shelf_price > 0 then shelf_price
    end as selling_price,
    case when shelf_price > 0 then shelf_price end as shelf_price,
    -- What the line shows of the price on the shelf. A price paid under an offer shows nothing.
    case
        when shelf_price > 0 then shelf_price
        when selling_price > 0 and not is_promoted then selling_price
    end as seen_price,
    is_promoted,
    case when full_price > 0 then full_price end as full_price,
    {% for attribute in attributes(raw) %}
    {{ attribute.name }},
    {% endfor %}
    -- In a pool, a location's own stock does not limit its sales.
    case when is_pooled then null when opening_stock < 0 then 0 else opening_stock end as opening_stock
from lines
where
    not exists (
        select 1 from {{ ref('stg_sellthrough__strangers') }} as strangers
        where strangers.stock_id = lines.stock_id
    )
