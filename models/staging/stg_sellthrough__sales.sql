{{ config(materialized='view') }}
{% set raw = ref('raw_sellthrough__sales') %}

select
    product_id,
    location_id,
    {{ day_number('week') }} as day_number,
    units_sold,
    case
        when selling_price > 0 then selling_price
        when selling_price is null and shelf_price > 0 then shelf_price
    end as selling_price,
    case when shelf_price > 0 then shelf_price end as shelf_price,
    case when full_price > 0 then full_price end as full_price,
    case when opening_stock < 0 then 0 else opening_stock end as opening_stock,
    {% for attribute in attributes(raw) %}
    {{ attribute.name }},
    {% endfor %}
    source_row
from {{ raw }}
where
    severity is null
    and week is not null
    and product_id in (select products.product_id from {{ ref('stg_sellthrough__products') }} as products)
