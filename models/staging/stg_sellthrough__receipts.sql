select
    products.stock_id,
    {{ day_number('receipts.arrival_date') }} as day_number,
    {{ exact_sum('receipts.units') }} as units
from {{ ref('raw_sellthrough__receipts') }} as receipts
inner join {{ ref('stg_sellthrough__products') }} as products
    on
        receipts.product_id = products.product_id
        and (products.location_id is null or receipts.location_id = products.location_id)
where receipts.severity is null and receipts.units > 0
group by products.stock_id, receipts.arrival_date
