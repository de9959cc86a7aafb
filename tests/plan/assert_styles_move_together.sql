-- A size may be missing only from a markdown that its style already has, where a rule keeps it from joining.
with kept as (
    {{ markdowns_in_force() }}
)

select
    products.event_id,
    products.style_id
from {{ ref('int_sellthrough__event_products') }} as products
left join {{ ref('markdown_plan') }} as plan
    on products.event_id = plan.event_id and products.product_id = plan.product_id
left join kept on plan.event_id = kept.event_id and plan.product_id = kept.product_id
where products.style_id is not null
group by products.event_id, products.style_id
having
    (count(plan.product_id) not in (0, count(*)) and count(kept.product_id) = 0)
    or min(plan.depth) != max(plan.depth)
    or min(plan.arm) != max(plan.arm)
