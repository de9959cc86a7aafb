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
)

select
    product_id,
    product_name,
    product_group,
    full_price,
    unit_cost,
    stock_units,
    weekly_units,
    {{ stock_value() }} as stock_value,
    {{ cover('stock_units', 'weekly_units') }} as cover
from positions
