-- A product that is excluded while it is marked down keeps that price.
with kept as (
    {{ markdowns_in_force() }}
),

plan as (
    select plan.*
    from {{ keyed(ref('markdown_plan')) }} as plan
    left join kept on plan.event_id = kept.event_id and plan.stock_id = kept.stock_id
    where kept.price is null or plan.price != kept.price
),

exclusions as (
    select * from {{ lever_rows('exclusions') }} as given
    where attribute is null
)

select plan.*
from plan
inner join exclusions on {{ lever_names('exclusions', 'plan') }}
where plan.event_id = coalesce(exclusions.event_id, plan.event_id)

union all

select plan.*
from plan
inner join exclusions on exclusions.product_id is null and {{ lever_covers('exclusions', 'plan') }}
where plan.event_id = coalesce(exclusions.event_id, plan.event_id) and plan.arm not in ('inclusion', 'override')
