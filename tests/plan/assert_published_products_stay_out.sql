select plan.*
from {{ keyed(ref('markdown_plan')) }} as plan
inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
inner join {{ keyed(ref('price_calendar')) }} as taken
    on plan.stock_id = taken.stock_id and plan.event_id != taken.event_id
where
    {{ day_number('taken.from_date') }} <= {{ last_price_day('events') }}
    and coalesce(taken.to_date >= events.start_date, true)
