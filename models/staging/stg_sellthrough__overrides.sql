select
    event_id,
    product_id,
    price_zone,
    location_id,
    price,
    note,
    source_row
from {{ ref('raw_sellthrough__overrides') }}
where severity is null
