{{ config(materialized='view') }}

with lines as (
    select
        stock_id,
        {{ checksum(['day_number', 'units_sold', 'selling_price', 'shelf_price', 'full_price']) }} as checksum
    from {{ ref('int_sellthrough__price_lines') }}
    group by stock_id
)

select
    lines.stock_id,
    {{ row_hash(['lines.checksum', 'products.full_price', 'timeline.is_weekly']) }} as version
from lines
inner join {{ ref('stg_sellthrough__products') }} as products on lines.stock_id = products.stock_id
cross join {{ ref('int_sellthrough__timeline') }} as timeline
