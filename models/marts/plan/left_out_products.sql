select
    events.event_id,
    stock.product_id,
    stock.product_group,
    stock.stock_value,
    stock.cover,
    coalesce(selection.left_out, case when stock.stock_units > 0 then 'exited' else 'no_stock' end) as reason
from {{ ref('int_sellthrough__events') }} as events
cross join {{ ref('int_sellthrough__stock_position') }} as stock
left join {{ ref('int_sellthrough__selection') }} as selection
    on events.event_id = selection.event_id and stock.product_id = selection.product_id
where not events.is_past and selection.ithax_depth is null
