-- Equation 8, from the plan's rows and the events input.
with achieved as (
    select
        event_id,
        sum({{ stock_value() }}) as stock_value,
        {{ stock_depth('ithax_price') }} as ithax_stock_depth,
        {{ stock_depth('price') }} as stock_depth
    from {{ ref('markdown_plan') }}
    group by event_id
)

select
    events.event_id,
    achieved.stock_value,
    achieved.ithax_stock_depth,
    achieved.stock_depth
from {{ ref('int_sellthrough__events') }} as events
inner join {{ ref('event_summary') }} as summary on events.event_id = summary.event_id
left join achieved on events.event_id = achieved.event_id
where
    (summary.status != 'on_target' and achieved.event_id is not null)
    -- With no value target, the best plan may be to cut nothing yet.
    or (summary.status = 'on_target' and achieved.event_id is null and events.stock_value_target is not null)
    or (
        not summary.is_overshot
        and (
            {{ f1('achieved.stock_value', 'events.stock_value_target') }} >= 0.05
            or (not events.is_open and {{ f2('achieved.ithax_stock_depth', 'events.stock_depth_target') }} >= 0.005)
            or (events.keep_stock_depth and {{ f2('achieved.stock_depth', 'events.stock_depth_target') }} >= 0.005)
        )
    )
