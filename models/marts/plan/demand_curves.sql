with points as (
    select
        event_id,
        product_id,
        location_id,
        {{ each_of('curve') }} as point
    from {{ ref('sellthrough__prices') }}
    where left_out is null
)

select
    points.event_id,
    points.product_id,
    points.point.depth,
    points.point.expected_units,
    points.location_id
from points
