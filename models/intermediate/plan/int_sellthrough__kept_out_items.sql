-- A style has one depth, so it is kept out if any of its sizes with stock is.
select
    events.event_id,
    products.item_id,
    max(kept_out.is_out_of_scope) as is_out_of_scope
from {{ ref('sellthrough__kept_out_products') }} as kept_out
inner join {{ ref('stg_sellthrough__events') }} as events
    on events.event_id = coalesce(kept_out.event_id, events.event_id)
inner join {{ ref('int_sellthrough__catalogue') }} as products
    on
        kept_out.product_id = products.product_id
        and (products.location_id is null or kept_out.location_id = products.location_id)
where products.stock_units > 0
group by events.event_id, products.item_id
