-- A product that is excluded while it is marked down keeps that price.
with kept as (
    {{ markdowns_in_force() }}
),

plan as (
    select plan.*
    from {{ ref('markdown_plan') }} as plan
    inner join {{ ref('int_sellthrough__catalogue') }} as products on plan.product_id = products.product_id
    left join kept on plan.event_id = kept.event_id and plan.product_id = kept.product_id
    where
        plan.price != kept.price
        or not exists (
            select 1 from kept as sizes
            where sizes.event_id = plan.event_id and sizes.item_id = products.item_id
        )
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
