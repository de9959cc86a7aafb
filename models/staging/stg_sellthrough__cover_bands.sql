select
    event_id,
    min_cover,
    coalesce(max_cover, cast('inf' as double)) as max_cover,
    round(depth, 6) as depth,
    source_row
from {{ ref('raw_sellthrough__cover_bands') }}
where severity is null
