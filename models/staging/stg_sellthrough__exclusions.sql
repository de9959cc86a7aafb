select
    event_id,
    product_id,
    price_zone,
    location_id,
    product_group,
    source_row
from {{ ref('raw_sellthrough__exclusions') }}
where severity is null
