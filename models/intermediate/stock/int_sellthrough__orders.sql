select
    receipts.stock_id,
    products.item_id,
    products.pool_id,
    products.is_replenished,
    receipts.day_number,
    receipts.day_number - timeline.last_day - 1 as days_ahead,
    receipts.units
from {{ ref('stg_sellthrough__receipts') }} as receipts
inner join {{ ref('int_sellthrough__catalogue') }} as products on receipts.stock_id = products.stock_id
inner join {{ ref('int_sellthrough__timeline') }} as timeline on receipts.day_number > timeline.last_day
where coalesce(receipts.day_number <= {{ day_number('products.exit_date') }}, true)
