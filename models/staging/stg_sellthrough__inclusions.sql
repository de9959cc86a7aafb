select
    event_id,
    product_id,
    price_zone,
    location_id,
    round(depth, 6) as depth,
    source_row
from {{ ref('raw_sellthrough__inclusions') }}
where severity is null
