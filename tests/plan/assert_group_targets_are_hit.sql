with plan as (
    select * from {{ ref('markdown_plan') }}
),

achieved as (
    select
        plan.event_id,
        targets.target_group,
        sum({{ stock_value() }}) as stock_value,
        {{ stock_depth('ithax_price') }} as ithax_stock_depth,
        {{ stock_depth('price') }} as stock_depth
    from plan
    inner join {{ ref('int_sellthrough__group_targets') }} as targets
        on plan.event_id = targets.event_id and {{ lever_covers('targets', 'plan') }}
    group by plan.event_id, targets.target_group
)

select
    targets.event_id,
    targets.target_group
from {{ ref('int_sellthrough__group_targets') }} as targets
inner join {{ ref('int_sellthrough__events') }} as events on targets.event_id = events.event_id
inner join {{ ref('event_summary') }} as summary on targets.event_id = summary.event_id
left join achieved on targets.event_id = achieved.event_id and targets.target_group = achieved.target_group
where
    targets.event_id in (select plan.event_id from plan)
    and not summary.is_overshot
    and (
        {{ f1('coalesce(achieved.stock_value, 0)', 'targets.stock_value_target') }} >= 0.05
        or {{ f2('achieved.ithax_stock_depth', 'targets.stock_depth_target') }} >= 0.005
        or (events.keep_stock_depth and {{ f2('achieved.stock_depth', 'targets.stock_depth_target') }} >= 0.005)
    )
