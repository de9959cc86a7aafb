select
    event_id,
    product_id,
    week,
    depth,
    price,
    expected_units,
    stock_left,
    expected_cash,
    is_last_week,
    location_id,
    price_paid
from {{ path_weeks() }} as paths
