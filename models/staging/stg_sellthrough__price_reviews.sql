select
    event_id,
    plan_stamp,
    file_name,
    product_id,
    cast(null as string) as price_zone,
    location_id,
    {{ stock_id() }} as stock_id,
    coalesce(reject, false) as is_rejected,
    new_price,
    coalesce(reject, false) or new_price is not null as is_decision,
    planned_price,
    source_row
from {{ ref('raw_sellthrough__price_reviews') }}
where severity is null
