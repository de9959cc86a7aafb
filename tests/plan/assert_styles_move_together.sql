select
    products.event_id,
    products.style_id
from {{ ref('int_sellthrough__event_products') }} as products
left join {{ ref('markdown_plan') }} as plan
    on products.event_id = plan.event_id and products.product_id = plan.product_id
where products.style_id is not null
group by products.event_id, products.style_id
having
    count(plan.product_id) not in (0, count(*))
    or min(plan.depth) != max(plan.depth)
    or min(plan.arm) != max(plan.arm)
