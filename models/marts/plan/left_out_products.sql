select
    events.event_id,
    stock.product_id,
    stock.product_group,
    stock.stock_value,
    stock.cover,
    coalesce(prices.left_out, selection.left_out, case when stock.stock_units > 0 then 'exited' else 'no_stock' end)
        as reason,
    prices.reason as explanation,
    stock.location_id,
    stock.price_zone,
    stock.department
from {{ ref('int_sellthrough__events') }} as events
cross join {{ ref('int_sellthrough__stock_position') }} as stock
left join {{ ref('int_sellthrough__selection') }} as selection
    on events.event_id = selection.event_id and stock.stock_id = selection.stock_id
left join {{ ref('sellthrough__prices') }} as prices
    on events.event_id = prices.event_id and stock.stock_id = prices.stock_id
where not events.is_past and (prices.stock_id is null or prices.left_out is not null)
