with given as (
    select * from {{ lever_rows('cover_bands') }} as bands
),

-- An event takes its own bands, else those for every event, else this default.
choices as (
    select
        event_id,
        case when event_id is null then 2 else 1 end as preference,
        min_cover,
        max_cover,
        depth
    from given
    {% for min_cover, max_cover, depth in [
        (4, 16, 0.1), (16, 28, 0.2), (28, 42, 0.3), (42, 58, 0.4), (58, 76, 0.5), (76, 100, 0.6)
    ] %}
    union all
    select
        null as event_id,
        3 as preference,
        {{ min_cover }} as min_cover,
        {{ max_cover }} as max_cover,
        {{ depth }} as depth
    {% endfor %}
),

ranked as (
    select
        events.event_id,
        choices.min_cover,
        choices.max_cover,
        choices.depth,
        rank() over (partition by events.event_id order by choices.preference) as choice
    from {{ ref('int_sellthrough__events') }} as events
    inner join choices on events.event_id = coalesce(choices.event_id, events.event_id)
    where not events.is_past
)

select
    event_id,
    min_cover,
    max_cover,
    depth
from ranked
where choice = 1 and depth > 0
