select
    plan.event_id,
    min(plan.product_id) as product_id
from {{ ref('markdown_plan') }} as plan
inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
where plan.arm != 'override' and events.min_stock_units is not null
group by plan.event_id, plan.style_id, case when plan.style_id is null then plan.product_id end
having sum(plan.stock_units) < max(events.min_stock_units)
