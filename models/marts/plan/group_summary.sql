with achieved as (
    select
        event_id,
        product_group,
        count(*) as count_products,
        sum({{ stock_value() }}) as stock_value,
        {{ stock_depth('price') }} as stock_depth
    from {{ ref('markdown_plan') }}
    group by event_id, product_group
)

select
    coalesce(achieved.event_id, targets.event_id) as event_id,
    coalesce(achieved.product_group, targets.product_group) as product_group,
    coalesce(achieved.count_products, 0) as count_products,
    targets.stock_value_target,
    coalesce(achieved.stock_value, 0) as stock_value,
    targets.stock_depth_target,
    achieved.stock_depth
from achieved
full join {{ ref('int_sellthrough__group_targets') }} as targets
    on achieved.event_id = targets.event_id and achieved.product_group = targets.product_group
