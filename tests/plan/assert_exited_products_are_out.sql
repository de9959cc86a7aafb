select plan.*
from {{ ref('markdown_plan') }} as plan
inner join {{ ref('stg_sellthrough__events') }} as events on plan.event_id = events.event_id
inner join {{ ref('stg_sellthrough__products') }} as products on plan.product_id = products.product_id
where products.exit_date < events.start_date
