-- A product that an alert holds is in a plan only at its published price, or at the merchandiser's request.
with kept as (
    {{ markdowns_in_force() }}
)

select
    plan.event_id,
    plan.stock_id,
    plan.price,
    kept.price as published_price
from {{ keyed(ref('markdown_plan')) }} as plan
inner join {{ ref('int_sellthrough__catalogue_prices') }} as checked on plan.stock_id = checked.stock_id
inner join {{ ref('int_sellthrough__event_products') }} as products
    on plan.event_id = products.event_id and plan.stock_id = products.stock_id
left join kept on plan.event_id = kept.event_id and plan.stock_id = kept.stock_id
where checked.is_held and not products.is_included and not coalesce(plan.price = kept.price, false)
