{{ config(materialized='view') }}
{% set sales = ref('stg_sellthrough__sales') %}

-- All the lines of the products that are sold by location. A shop with no locations has none.
select
    product_id,
    coalesce(location_id, '') as location_id,
    day_number,
    units_sold,
    selling_price,
    shelf_price,
    full_price,
    opening_stock
from {{ sales }}
where
    product_id in (
        select located.product_id from {{ sales }} as located
        where located.location_id is not null
    )
