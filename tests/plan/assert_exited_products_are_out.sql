select plan.*
from {{ keyed(ref('markdown_plan')) }} as plan
inner join {{ ref('stg_sellthrough__events') }} as events on plan.event_id = events.event_id
inner join {{ ref('stg_sellthrough__products') }} as products on plan.stock_id = products.stock_id
where products.exit_date < events.start_date
