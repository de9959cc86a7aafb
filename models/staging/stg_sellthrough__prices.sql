-- Rows that give one product two prices on a day are an error, which stops the build at the gate.
select
    product_id,
    {{ day_number('from_date') }} as from_day,
    min(price) as price,
    min(full_price) as full_price,
    min(source_row) as source_row
from {{ ref('raw_sellthrough__prices') }}
where
    severity is null
    and from_date is not null
    and price > 0
    and product_id in (select products.product_id from {{ ref('stg_sellthrough__products') }} as products)
group by product_id, from_date
