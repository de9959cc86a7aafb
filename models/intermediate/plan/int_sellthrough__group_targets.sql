select
    targets.event_id,
    targets.department,
    targets.product_group,
    targets.price_zone,
    targets.target_group,
    targets.stock_depth_target,
    {{ money_target('targets', 'events.catalogue_value') }} * (1 - events.manual_share) as stock_value_target
from {{ group_target_rows() }} as targets
inner join {{ ref('int_sellthrough__events') }} as events on targets.event_id = events.event_id
where coalesce(targets.stock_value_target, targets.stock_depth_target) is not null
