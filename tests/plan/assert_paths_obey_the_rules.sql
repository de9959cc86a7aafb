-- A path starts at the plan's price or the shop's own, never gets shallower, and keeps to the rules on steps and
-- on waiting.
with steps as (
    select
        *,
        lag(depth) over weeks as depth_before,
        lag(price) over weeks as price_before,
        row_number() over weeks as step
    from {{ keyed(ref('markdown_path')) }} as paths
    window weeks as (partition by event_id, stock_id order by week)
),

changes as (
    select
        *,
        lag(step) over (partition by event_id, stock_id order by week) as step_before
    from steps
    where step = 1 or depth != depth_before
)

select changes.*
from changes
inner join {{ ref('int_sellthrough__event_products') }} as products
    on changes.event_id = products.event_id and changes.stock_id = products.stock_id
left join {{ keyed(ref('markdown_plan')) }} as plan
    on changes.event_id = plan.event_id and changes.stock_id = plan.stock_id
inner join {{ ref('int_sellthrough__events') }} as events on changes.event_id = events.event_id
where
    (changes.step = 1 and changes.price != coalesce(plan.price, least(products.idle_price, products.full_price)))
    or changes.depth < changes.depth_before
    or changes.price_before - changes.price
    > events.max_depth_step * products.full_price + {{ coin('products.price_decimals') }}
    or changes.price_before - changes.price
    < events.min_depth_step * products.full_price - {{ coin('products.price_decimals') }} - 1e-6
    or changes.step - changes.step_before + case
        -- A first step that keeps the price goes on from the last change.
        when
            changes.step_before = 1
            and abs(changes.price_before - products.current_price) <= {{ coin('products.price_decimals') }}
            then coalesce(products.weeks_since_change, events.min_weeks_between_changes)
        else 0
    end < events.min_weeks_between_changes
