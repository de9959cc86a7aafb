select
    event_id,
    product_id
from {{ ref('markdown_plan') }}
where arm != 'optimized' and (depth != ithax_depth or price != ithax_price)

union all

-- Nor may the optimiser take it off sale.
select
    products.event_id,
    products.product_id
from {{ ref('int_sellthrough__selection') }} as products
left join {{ ref('markdown_plan') }} as plan
    on products.event_id = plan.event_id and products.product_id = plan.product_id
where products.assignment != 'treatment' and products.ithax_depth > 0 and plan.product_id is null
