-- The calendar knows a price for certain where the shop has recorded it, and since a product's first event.
-- This is its depth in the middle of each of those weeks.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

first_events as (
    select
        product_id,
        min(from_day) as from_day
    from {{ ref('int_sellthrough__price_spans') }}
    where event_id is not null
    group by product_id
),

bounds as (
    select
        spans.product_id,
        spans.source,
        {{ depth_of('spans.price', 'spans.full_price') }} as depth,
        greatest({{ week_number('spans.from_day + 3') }}, timeline.first_week) as first_week,
        least({{ week_number('spans.to_day - 3') }}, timeline.last_week) as last_week
    from {{ ref('int_sellthrough__price_spans') }} as spans
    cross join timeline
    left join first_events on spans.product_id = first_events.product_id
    where spans.source = 'prices' or spans.from_day >= first_events.from_day
),

weeks as (
    select
        product_id,
        source,
        depth,
        {{ each_number('first_week', 'last_week') }} as week_number
    from bounds
    where first_week <= last_week
)

select
    product_id,
    cast(week_number as integer) as week_number,
    source,
    depth
from weeks
