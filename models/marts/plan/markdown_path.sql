select
    steps.event_id,
    steps.product_id,
    {{ date_of_day(day_number('events.start_date') ~ ' + 7 * steps.week_of_event') }} as week,
    steps.depth,
    steps.price,
    steps.expected_units,
    steps.stock_units as stock_left,
    steps.expected_cash,
    steps.week_of_event = max(steps.week_of_event) over (partition by steps.event_id, steps.product_id) as is_last_week
from {{ ref('sellthrough__prices') }} as steps
inner join {{ ref('int_sellthrough__events') }} as events on steps.event_id = events.event_id
where steps.record = 'path'
