with plan as (
    select
        plan.*,
        count(*) over (partition by plan.event_id, plan.product_id) as copies,
        plan.price - plan.full_price * (1 - plan.depth) as above_depth,
        plan.arm = 'override' or coalesce(events.price_endings, '') != '' as may_be_lower
    from {{ ref('markdown_plan') }} as plan
    inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
)

select * from plan
where
    copies > 1
    or above_depth is null
    or price <= 0
    or price >= full_price
    or above_depth > 0.501 * {{ coin() }}
    or (above_depth < -0.501 * {{ coin() }} and not may_be_lower)
