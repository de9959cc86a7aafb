with plan as (
    select * from {{ ref('markdown_plan') }}
),

achieved as (
    select
        event_id,
        product_group,
        sum({{ stock_value() }}) as stock_value
    from plan
    group by event_id, product_group
)

select
    targets.event_id,
    targets.product_group
from {{ ref('int_sellthrough__group_targets') }} as targets
left join achieved on targets.event_id = achieved.event_id and targets.product_group = achieved.product_group
where
    targets.event_id in (select plan.event_id from plan)
    and {{ f1('coalesce(achieved.stock_value, 0)', 'targets.stock_value_target') }} >= 0.05
