-- The lines that are summed over their locations. There are none unless sales has locations and products has not.
select
    stock_id,
    coalesce(location_id, '') as location_id,
    day_number,
    units_sold,
    selling_price,
    shelf_price,
    full_price,
    opening_stock
from {{ ref('stg_sellthrough__sales') }}
where
    stock_id in (
        select located.product_id
        from {{ ref('raw_sellthrough__sales') }} as located
        inner join {{ ref('stg_sellthrough__grain') }} as grain on not grain.is_by_location
        where located.location_id is not null
    )
