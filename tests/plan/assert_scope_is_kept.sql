-- What is outside the scope, or excluded by an attribute, gets no new price unless it is asked for by name.
with prices as (
    {{ ruled_prices() }}
)

select prices.*
from prices
inner join {{ ref('int_sellthrough__catalogue') }} as products on prices.stock_id = products.stock_id
inner join {{ ref('sellthrough__kept_out_products') }} as kept_out
    on
        products.product_id = kept_out.product_id
        and (products.location_id is null or products.location_id = kept_out.location_id)
where prices.event_id = coalesce(kept_out.event_id, prices.event_id) and prices.arm != 'inclusion'
