-- A group with a depth target of its own is ordered within itself.
with covers as (
    select
        plan.event_id,
        targets.target_group,
        plan.cover,
        min(plan.ithax_depth) as shallowest,
        max(plan.ithax_depth) as deepest
    from {{ ref('markdown_plan') }} as plan
    left join {{ ref('int_sellthrough__group_targets') }} as targets
        on
            plan.event_id = targets.event_id
            and {{ lever_covers('targets', 'plan') }}
            and targets.stock_depth_target is not null
    where
        plan.ithax_depth > 0
        and plan.arm not in ('inclusion', 'override', 'exploration')
        and plan.ithax_held_by is null
    group by plan.event_id, targets.target_group, plan.cover
),

steps as (
    select
        *,
        lag(deepest) over (partition by event_id, target_group order by cover) as deepest_at_lower_cover
    from covers
)

select * from steps
where shallowest < deepest_at_lower_cover
