select
    event_id,
    product_group,
    price_zone,
    coalesce(product_group || ' in ' || price_zone, product_group, 'zone ' || price_zone) as target_group,
    stock_value_target,
    stock_value_target_is_share,
    stock_depth_target,
    source_row
from {{ ref('raw_sellthrough__group_targets') }}
where severity is null
