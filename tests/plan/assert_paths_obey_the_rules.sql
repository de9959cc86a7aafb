-- A path starts at the plan's price, never gets shallower, and keeps to the rules on steps and on waiting.
with steps as (
    select
        *,
        lag(depth) over weeks as depth_before,
        lag(price) over weeks as price_before,
        row_number() over weeks as step
    from {{ ref('markdown_path') }}
    window weeks as (partition by event_id, product_id order by week)
),

changes as (
    select
        *,
        step - lag(step) over (partition by event_id, product_id order by week) as weeks_waited
    from steps
    where step = 1 or depth != depth_before
)

select changes.*
from changes
inner join {{ ref('markdown_plan') }} as plan
    on changes.event_id = plan.event_id and changes.product_id = plan.product_id
inner join {{ ref('int_sellthrough__events') }} as events on changes.event_id = events.event_id
where
    (changes.step = 1 and changes.price != plan.price)
    or changes.depth < changes.depth_before
    or changes.price_before - changes.price > events.max_depth_step * plan.full_price + {{ coin() }}
    or changes.weeks_waited < events.min_weeks_between_changes
