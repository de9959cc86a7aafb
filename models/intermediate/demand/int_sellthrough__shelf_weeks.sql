{# Over this many units, coupons do not lower the mean price by more than this depth. #}
{% set many_units, coupon_depth, rounding = 6, 0.12, 0.02 %}
{# The record is judged on this many weeks either side of each, and may miss this share of their markdowns. #}
{% set near_weeks, missed_share = 3, 0.2 %}

-- Where the sales belie the record, they count. But they show only the markdowns that sold well, so patching a poor
-- record with them would overstate the lift. It is set aside whole for the weeks in which it misses many.
with calendar as (
    select * from {{ ref('int_sellthrough__calendar_weeks') }}
),

compared as (
    select
        calendar.*,
        calendar.source = 'prices' and coalesce(
            sales.shelf_depth < calendar.least_depth - {{ rounding }}
            or sales.shelf_depth > calendar.most_depth + case
                when sales.has_shelf_price then {{ rounding }}
                when sales.units_sold >= {{ many_units }} then {{ coupon_depth }}
            end,
            false
        ) as is_belied,
        calendar.most_depth > 0 and (sales.has_shelf_price or sales.units_sold >= {{ many_units }}) as is_evident_cut
    from calendar
    left join {{ ref('int_sellthrough__weekly_sales') }} as sales
        on calendar.stock_id = sales.stock_id and calendar.week_number = sales.week_number
),

weeks as (
    select
        week_number,
        count(case when is_belied then 1 end) as count_missed,
        count(case when is_belied or is_evident_cut then 1 end) as count_evident,
        max(most_depth) as most_depth
    from compared
    where source = 'prices'
    group by week_number
),

-- A record with no cut at all is one of regular prices.
verdicts as (
    select
        week_number,
        max(most_depth) over () > 0
        and sum(count_missed) over near <= 1 + {{ missed_share }} * sum(count_evident) over near as is_kept
    from weeks
    window near as (order by week_number range between {{ near_weeks }} preceding and {{ near_weeks }} following)
)

select
    compared.stock_id,
    compared.week_number,
    compared.source,
    compared.depth
from compared
left join verdicts on compared.week_number = verdicts.week_number
where compared.source != 'prices' or (verdicts.is_kept and not compared.is_belied)
