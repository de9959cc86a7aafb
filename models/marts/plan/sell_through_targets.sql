with planned as (
    select
        paths.*,
        products.department,
        products.product_group,
        products.price_zone,
        prices.sell_through_cost,
        prices.is_at_sell_through_limit
    from {{ ref('int_sellthrough__path_totals') }} as paths
    inner join {{ ref('sellthrough__prices') }} as prices
        on paths.event_id = prices.event_id and paths.stock_id = prices.stock_id
    inner join {{ ref('int_sellthrough__catalogue') }} as products on paths.stock_id = products.stock_id
),

totals as (
    select
        goals.event_id,
        goals.department,
        goals.product_group,
        goals.price_zone,
        max(goals.total_sell_through) as total_sell_through,
        case
            when count(planned.stock_id) > 0 or max(goals.count_planned) = 0
                then
                    1 - (max(goals.units_left_over) + coalesce(sum(planned.plan_leftover), 0))
                    / nullif(max(goals.units_left_over + goals.units_sold) + coalesce(sum(planned.stock_units), 0), 0)
        end as expected_sell_through,
        coalesce(sum(planned.sell_through_cost), 0) as cash_cost,
        coalesce(min(planned.is_at_sell_through_limit), true) as is_at_limit
    from {{ ref('int_sellthrough__sell_through_goals') }} as goals
    left join planned on goals.event_id = planned.event_id and {{ lever_covers('goals', 'planned') }}
    group by goals.event_id, goals.department, goals.product_group, goals.price_zone
)

select
    event_id,
    department,
    product_group,
    price_zone,
    total_sell_through,
    expected_sell_through,
    cash_cost,
    is_at_limit and expected_sell_through < total_sell_through as is_out_of_reach
from totals
