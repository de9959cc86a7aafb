-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
with steps as (
    select
        event_id,
        product_id,
        {{ each_of('path') }} as step
    from {{ ref('sellthrough__prices') }}
)

select
    steps.event_id,
    steps.product_id,
    {{ date_of_day('events.start_day + 7 * steps.step.week_of_event') }} as week,
    steps.step.depth,
    steps.step.price,
    steps.step.expected_units,
    steps.step.stock_left,
    steps.step.expected_cash,
    steps.step.week_of_event = max(steps.step.week_of_event) over (partition by steps.event_id, steps.product_id)
        as is_last_week
from steps
inner join {{ ref('int_sellthrough__events') }} as events on steps.event_id = events.event_id
