-- An event is excused from its targets only where the markdowns in force are past one of them on their own.
with kept as (
    {{ markdowns_in_force() }}
),

carried as (
    select
        plan.event_id,
        plan.department,
        plan.product_group,
        plan.price_zone,
        plan.exchange_rate,
        plan.full_price,
        plan.stock_units,
        coalesce(kept.price, plan.price) as price,
        coalesce(plan.expected_units, plan.stock_units * least(events.weeks / plan.cover, 1)) as units
    from {{ keyed(ref('markdown_plan')) }} as plan
    inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
    inner join {{ ref('int_sellthrough__catalogue') }} as products on plan.stock_id = products.stock_id
    left join kept on plan.event_id = kept.event_id and plan.stock_id = kept.stock_id
    where
        exists (
            select 1 from kept as sizes
            where sizes.event_id = plan.event_id and sizes.item_id = products.item_id
        )
),

targets as (
    select
        event_id,
        cast(null as string) as department,
        cast(null as string) as product_group,
        cast(null as string) as price_zone,
        stock_value_target,
        stock_depth_target,
        markdown_budget
    from {{ ref('int_sellthrough__events') }}

    union all

    select
        event_id,
        department,
        product_group,
        price_zone,
        stock_value_target,
        stock_depth_target,
        null as markdown_budget
    from {{ ref('int_sellthrough__group_targets') }}
),

passed as (
    select targets.event_id
    from targets
    inner join carried
        on
            targets.event_id = carried.event_id
            and {{ lever_covers('targets', 'carried') }}
    group by targets.event_id, targets.department, targets.product_group, targets.price_zone
    having
        sum({{ stock_value() }}) > max(targets.stock_value_target) - 1e-6
        or {{ stock_depth('price') }} > max(targets.stock_depth_target) - 1e-9
        or sum((carried.full_price - carried.price) * carried.units * carried.exchange_rate)
        > max(targets.markdown_budget) - 1e-6
)

select summary.event_id
from {{ ref('event_summary') }} as summary
left join passed on summary.event_id = passed.event_id
where summary.is_overshot and passed.event_id is null
