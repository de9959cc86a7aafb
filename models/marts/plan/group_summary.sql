with targets as (
    select * from {{ ref('int_sellthrough__group_targets') }}
),

-- What falls under a target for a zone or a department counts in that target's row alone.
plan as (
    select
        plan.event_id,
        case when targets.target_group is null then plan.product_group else targets.product_group end as product_group,
        targets.target_group,
        {% for name in ['product_id', 'full_price', 'price', 'stock_units'] %}
        plan.{{ name }},
        {% endfor %}
        plan.exchange_rate
    from {{ ref('markdown_plan') }} as plan
    left join targets on plan.event_id = targets.event_id and {{ lever_covers('targets', 'plan') }}
),

achieved as (
    select
        event_id,
        product_group,
        target_group,
        count(distinct product_id) as count_products,
        sum({{ stock_value() }}) as stock_value,
        {{ stock_depth('price') }} as stock_depth
    from plan
    group by event_id, product_group, target_group
)

select
    coalesce(achieved.event_id, targets.event_id) as event_id,
    coalesce(achieved.product_group, targets.product_group) as product_group,
    coalesce(achieved.count_products, 0) as count_products,
    targets.stock_value_target,
    coalesce(achieved.stock_value, 0) as stock_value,
    targets.stock_depth_target,
    achieved.stock_depth,
    targets.price_zone,
    targets.department
from achieved
full join targets on achieved.event_id = targets.event_id and achieved.target_group = targets.target_group
