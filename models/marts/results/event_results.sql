select
    event_id,
    product_id,
    product_group,
    arm,
    catalogue_arm,
    depth,
    price,
    price_charged,
    was_price_charged,
    expected_units,
    units_sold,
    revenue,
    profit,
    start_date,
    location_id,
    price_zone
from {{ ref('int_sellthrough__results') }}
