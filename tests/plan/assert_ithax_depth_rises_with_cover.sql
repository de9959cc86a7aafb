with covers as (
    select
        event_id,
        cover,
        min(ithax_depth) as shallowest,
        max(ithax_depth) as deepest
    from {{ ref('markdown_plan') }}
    where arm != 'inclusion'
    group by event_id, cover
),

steps as (
    select
        *,
        lag(deepest) over (partition by event_id order by cover) as deepest_at_lower_cover
    from covers
)

select * from steps
where shallowest < deepest_at_lower_cover
