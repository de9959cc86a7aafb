with kept as (
    {{ markdowns_in_force() }}
),

carried as (
    select distinct
        event_id,
        item_id
    from kept
),

plan as (
    select
        plan.*,
        {{ ticket_terms('events', 'markets') }},
        count(*) over (partition by plan.event_id, plan.stock_id) as copies,
        plan.price - plan.full_price * (1 - plan.depth) as above_depth,
        plan.price = kept.price as is_kept,
        plan.arm = 'override'
        or coalesce(markets.price_endings, events.price_endings, '') != ''
        or (carried.item_id is not null and plan.price = coalesce(kept.price, plan.price)) as may_be_lower
    from {{ keyed(ref('markdown_plan')) }} as plan
    inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
    inner join {{ ref('int_sellthrough__catalogue') }} as products on plan.stock_id = products.stock_id
    left join {{ ref('int_sellthrough__markets') }} as markets on plan.location_id = markets.location_id
    left join kept on plan.event_id = kept.event_id and plan.stock_id = kept.stock_id
    left join carried on plan.event_id = carried.event_id and products.item_id = carried.item_id
)

select * from plan
where
    copies > 1
    or above_depth is null
    or price <= 0
    or price >= full_price
    -- A price that stays may have been rounded to larger coins.
    or above_depth > 0.501 * case when is_kept then 1 else {{ coin() }} end
    or (above_depth < -0.501 * {{ coin() }} and not may_be_lower)
