select
    event_id,
    stock_id
from {{ keyed(ref('markdown_plan')) }} as plan
where arm != 'optimized' and (depth != ithax_depth or price != ithax_price)

union all

-- Nor may the optimiser take it off sale.
select
    products.event_id,
    products.stock_id
from {{ ref('int_sellthrough__selection') }} as products
left join {{ keyed(ref('markdown_plan')) }} as plan
    on products.event_id = plan.event_id and products.stock_id = plan.stock_id
where products.assignment != 'treatment' and products.ithax_depth > 0 and plan.stock_id is null
