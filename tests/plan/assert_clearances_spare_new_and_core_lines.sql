{% set launch_day = day_number('products.launch_date') %}

-- A clearance makes no first cut on a core line that has no exit of its own, nor on a style that is still new.
with items as (
    select
        events.event_id,
        products.item_id,
        max(products.is_replenished and products.exit_date is null) as is_core,
        min(
            events.min_weeks_on_sale is null
            and products.launch_date is not null
            and events.start_day - {{ launch_day }} < least(
                28,
                (coalesce({{ day_number('products.exit_date') }}, events.exit_day) - {{ launch_day }}) / 3
            )
        ) as is_new
    from {{ ref('int_sellthrough__events') }} as events
    cross join {{ ref('int_sellthrough__catalogue') }} as products
    where events.is_open and events.objective = 'recovery' and products.stock_units > 0
    group by events.event_id, products.item_id
)

select plan.*
from {{ keyed(ref('markdown_plan')) }} as plan
inner join {{ ref('int_sellthrough__event_products') }} as products
    on plan.event_id = products.event_id and plan.stock_id = products.stock_id
inner join items on products.event_id = items.event_id and products.item_id = items.item_id
where (items.is_core or items.is_new) and products.carried_depth is null and not products.is_included
