select plan.*
from {{ ref('markdown_plan') }} as plan
inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
inner join {{ ref('published_plans') }} as taken
    on plan.product_id = taken.product_id and plan.event_id != taken.event_id
inner join {{ ref('published_events') }} as others on taken.event_id = others.event_id and others.is_current
where
    {{ day_number('others.start_date') }} < {{ day_number('events.start_date') }} + 7 * events.weeks
    and {{ day_number('events.start_date') }} < {{ day_number('others.start_date') }} + 7 * others.weeks
