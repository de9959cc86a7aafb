-- Sales show a price only when something sells. Since a product's first event the calendar knows better than the
-- last price seen, so this is its depth in the middle of each of those weeks.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

spans as (
    select
        *,
        min(case when event_id is not null then from_day end) over (partition by product_id) as first_event_day
    from {{ ref('int_sellthrough__price_spans') }}
    where product_id in (select published.product_id from {{ ref('int_sellthrough__published_prices') }} as published)
),

bounds as (
    select
        spans.product_id,
        {{ depth_of('spans.price', 'spans.full_price') }} as depth,
        greatest({{ week_number('spans.from_day + 3') }}, timeline.first_week) as first_week,
        least({{ week_number('spans.to_day - 3') }}, timeline.last_week) as last_week
    from spans
    cross join timeline
    where spans.from_day >= spans.first_event_day
),

weeks as (
    select
        product_id,
        depth,
        {{ each_number('first_week', 'last_week') }} as week_number
    from bounds
    where first_week <= last_week
)

select
    weeks.product_id,
    cast(weeks.week_number as integer) as week_number,
    weeks.depth
from weeks
left join {{ ref('int_sellthrough__weekly_sales') }} as sales
    on weeks.product_id = sales.product_id and weeks.week_number = sales.week_number
where sales.depth is null
