select inclusions.*
from {{ lever_rows('inclusions') }} as inclusions
inner join {{ ref('event_summary') }} as summary on inclusions.event_id = summary.event_id
inner join {{ ref('int_sellthrough__catalogue') }} as products on {{ lever_names('inclusions', 'products') }}
left join {{ keyed(ref('markdown_plan')) }} as plan
    on inclusions.event_id = plan.event_id and products.stock_id = plan.stock_id
where
    summary.status = 'on_target'
    and products.stock_units > 0
    and coalesce(products.exit_date >= summary.start_date, true)
    and (plan.stock_id is null or (plan.depth != inclusions.depth and plan.arm != 'override'))
