-- A product that is weighed and left off sale has moved to a depth of 0. A markdown that stays is no move.
select
    products.event_id,
    products.stock_id,
    products.ithax_depth,
    plan.depth
from {{ ref('int_sellthrough__selection') }} as products
inner join {{ ref('int_sellthrough__events') }} as events on products.event_id = events.event_id
left join {{ keyed(ref('markdown_plan')) }} as plan
    on products.event_id = plan.event_id and products.stock_id = plan.stock_id
where
    abs(coalesce(plan.depth, 0) - coalesce(plan.ithax_depth, products.ithax_depth)) > events.max_move + 1e-6
    and not coalesce(plan.depth = products.carried_depth, false)
