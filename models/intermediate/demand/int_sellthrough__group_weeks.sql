with totals as (
    select
        product_group,
        week_number,
        {{ exact_sum('log_units') }} / sum(count_rows) as level,
        {{ exact_sum('depths') }} / sum(count_rows) as depth
    from {{ ref('int_sellthrough__group_totals') }}
    group by product_group, week_number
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
