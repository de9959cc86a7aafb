-- A style has one depth in a zone. A size or a location may be missing only from a markdown that the rest already
-- have, where a rule keeps it from joining.
with kept as (
    {{ markdowns_in_force() }}
)

select
    products.event_id,
    products.price_zone,
    coalesce(products.style_id, products.product_id) as style_id
from {{ ref('int_sellthrough__event_products') }} as products
left join {{ keyed(ref('markdown_plan')) }} as plan
    on products.event_id = plan.event_id and products.stock_id = plan.stock_id
left join kept on plan.event_id = kept.event_id and plan.stock_id = kept.stock_id
group by
    products.event_id,
    products.price_zone,
    products.style_id is null,
    coalesce(products.style_id, products.product_id)
having
    (count(plan.stock_id) not in (0, count(*)) and count(kept.stock_id) = 0)
    or min(plan.depth) != max(plan.depth)
    or min(plan.arm) != max(plan.arm)
