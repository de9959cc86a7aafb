with plan as (
    select * from {{ ref('markdown_plan') }}
),

exclusions as (
    select * from {{ ref('stg_sellthrough__exclusions') }}
)

select plan.*
from plan
inner join exclusions on plan.product_id = exclusions.product_id
where plan.event_id = coalesce(exclusions.event_id, plan.event_id)

union all

select plan.*
from plan
inner join exclusions on plan.product_group = exclusions.product_group and exclusions.product_id is null
where plan.event_id = coalesce(exclusions.event_id, plan.event_id) and plan.arm not in ('inclusion', 'override')
