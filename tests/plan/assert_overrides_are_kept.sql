select overrides.*
from {{ lever_rows('overrides') }} as overrides
inner join {{ ref('event_summary') }} as summary on summary.event_id = coalesce(overrides.event_id, summary.event_id)
inner join {{ ref('int_sellthrough__catalogue') }} as products on {{ lever_names('overrides', 'products') }}
left join {{ keyed(ref('markdown_plan')) }} as plan
    on summary.event_id = plan.event_id and products.stock_id = plan.stock_id
where
    summary.status = 'on_target'
    and products.stock_units > 0
    and coalesce(products.exit_date >= summary.start_date, true)
    and abs(coalesce(plan.price, products.full_price) - overrides.price) > 1e-6
