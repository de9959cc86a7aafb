with calendar as (
    select
        *,
        least({{ 7 * var('cover_weeks') | int }}, last_day - first_day + 1) as cover_days
    from {{ ref('int_sellthrough__calendar') }}
),

-- Counted in days back from the last one recorded, so a week cut short does not inflate cover.
recent_sales as (
    select
        sales.product_id,
        {{ exact_sum('sales.units_sold') }} * 7 / max(calendar.cover_days) as weekly_units
    from {{ ref('stg_sellthrough__sales') }} as sales
    cross join calendar
    where sales.day_number > calendar.last_day - calendar.cover_days
    group by sales.product_id
),

positions as (
    select
        products.*,
        greatest(coalesce(recent_sales.weekly_units, 0), 0) as weekly_units
    from {{ ref('stg_sellthrough__products') }} as products
    left join recent_sales on products.product_id = recent_sales.product_id
),

items as (
    select
        item_id,
        {{ exact_sum('stock_units') }} as item_stock,
        {{ exact_sum('weekly_units') }} as item_weekly_units
    from positions
    group by item_id
)

select
    positions.product_id,
    positions.product_name,
    positions.product_group,
    positions.style_id,
    positions.item_id,
    positions.full_price,
    positions.unit_cost,
    positions.stock_units,
    positions.weekly_units,
    {{ stock_value('positions.full_price', 'positions.stock_units') }} as stock_value,
    {{ cover('items.item_stock', 'items.item_weekly_units') }} as cover
from positions
inner join items on positions.item_id = items.item_id
