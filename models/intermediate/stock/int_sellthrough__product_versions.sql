{{ config(materialized='view') }}

select
    products.stock_id,
    {{ checksum([
        'products.full_price', 'products.pool_id', 'strangers.stock_id',
        'struck.shown_price', 'struck.full_price', 'struck.from_day', 'struck.to_day',
    ]) }} as version
from {{ ref('int_sellthrough__catalogue') }} as products
left join {{ ref('int_sellthrough__struck_prices') }} as struck on products.stock_id = struck.stock_id
left join {{ ref('stg_sellthrough__strangers') }} as strangers on products.stock_id = strangers.stock_id
group by products.stock_id
