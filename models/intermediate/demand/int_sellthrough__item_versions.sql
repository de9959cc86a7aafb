{{ config(materialized='view') }}

with shelves as (
    select
        stock_id,
        {{ checksum(['week_number', 'source', 'depth']) }} as checksum
    from {{ ref('int_sellthrough__shelf_weeks') }}
    group by stock_id
)

select
    products.item_id,
    {{ checksum([
        'products.stock_id', 'products.product_group', 'products.price_zone', 'products.location_id',
        'products.first_week', 'products.last_week', 'products.sales_checksum', 'shelves.checksum',
    ]) }} as version
from {{ ref('int_sellthrough__product_history') }} as products
left join shelves on products.stock_id = shelves.stock_id
group by products.item_id
