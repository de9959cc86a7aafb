-- A product that is excluded while it is marked down keeps that price.
with kept as (
    {{ markdowns_in_force() }}
),

plan as (
    select plan.*
    from {{ ref('markdown_plan') }} as plan
    left join kept on plan.event_id = kept.event_id and plan.product_id = kept.product_id
    where kept.price is null or plan.price != kept.price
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
