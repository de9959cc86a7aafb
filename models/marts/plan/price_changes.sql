select
    event_id,
    product_id,
    location_id,
    style_id,
    previous_price,
    price,
    change,
    foreseen_price,
    (previous_price - price) * stock_units * exchange_rate as change_value,
    product_name,
    department,
    product_group,
    price_zone,
    currency,
    full_price,
    stock_units,
    held_by,
    is_below_cost,
    review,
    review_until_date,
    reason
from {{ ref('int_sellthrough__event_rows') }}
where change is not null
