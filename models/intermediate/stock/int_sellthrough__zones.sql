-- A location that has never sold and has no stock to sell, such as a pool's warehouse, makes no zone.
select case when count(distinct products.price_zone) = 1 then min(products.price_zone) end as only_zone
from {{ ref('stg_sellthrough__products') }} as products
inner join {{ ref('int_sellthrough__product_history') }} as history on products.stock_id = history.stock_id
where products.stock_units > 0 or history.count_weeks > 0
