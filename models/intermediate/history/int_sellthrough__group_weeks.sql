with totals as (
    select
        products.product_group,
        sales.week_number,
        {{ exact_sum('ln(1 + sales.units_sold)') }} / count(*) as level,
        {{ exact_sum(depth_of('sales.selling_price', 'coalesce(sales.full_price, products.full_price)')) }}
        / count(*) as depth
    from {{ ref('int_sellthrough__weekly_sales') }} as sales
    inner join {{ ref('stg_sellthrough__products') }} as products on sales.product_id = products.product_id
    where sales.units_sold is not null
    group by products.product_group, sales.week_number
)

-- Each row describes a group as it stood at the start of the following week.
select
    product_group,
    week_number + 1 as week_number,
    level - avg(level) over last_4 as group_trend_4,
    level - avg(level) over last_13 as group_trend_13,
    depth - avg(depth) over last_13 as group_depth_change
from totals
window
    last_4 as (partition by product_group order by week_number range between 4 preceding and 1 preceding),
    last_13 as (partition by product_group order by week_number range between 13 preceding and 1 preceding)
