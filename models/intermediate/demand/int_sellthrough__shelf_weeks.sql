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

-- The calendar lets any cheaper sale overrule the record, which keeps the rules safe. Here that would turn coupons
-- into markdowns, so a row stands until the next, and the last for as long as the catalogue agrees with it.
record as (
    select
        record.product_id,
        record.from_day,
        record.price,
        coalesce(record.full_price, products.full_price) as full_price,
        coalesce(
            lead(record.from_day) over (partition by record.product_id order by record.from_day) - 1,
            case
                when {{ is_same_price('record.price', 'coalesce(products.own_price, products.full_price)') }}
                    then {{ forever() }}
            end
        ) as to_day
    from {{ ref('stg_sellthrough__prices') }} as record
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as products on record.product_id = products.product_id
),

-- A record with no cut at all is one of regular prices.
has_cuts as (
    select coalesce(max(price < full_price), false) as has_cuts from record
),

spans as (
    select
        spans.product_id,
        spans.from_day,
        spans.to_day,
        spans.price,
        spans.full_price,
        spans.source,
        case when spans.event_id is not null then 1 else 3 end as precedence
    from {{ ref('int_sellthrough__price_spans') }} as spans
    cross join has_cuts
    left join first_events on spans.product_id = first_events.product_id
    where (spans.source = 'prices' and has_cuts.has_cuts) or spans.from_day >= first_events.from_day

    union all

    select
        record.product_id,
        record.from_day,
        record.to_day,
        record.price,
        record.full_price,
        'prices' as source,
        2 as precedence
    from record
    cross join has_cuts
    where has_cuts.has_cuts and record.to_day is not null
),

bounds as (
    select
        spans.product_id,
        spans.source,
        spans.precedence,
        {{ depth_of('spans.price', 'spans.full_price') }} as depth,
        greatest({{ week_number('spans.from_day + 3') }}, timeline.first_week) as first_week,
        least({{ week_number('spans.to_day - 3') }}, timeline.last_week) as last_week
    from spans
    cross join timeline
),

weeks as (
    select
        product_id,
        source,
        precedence,
        depth,
        {{ each_number('first_week', 'last_week') }} as week_number
    from bounds
    where first_week <= last_week
)

select
    product_id,
    cast(week_number as integer) as week_number,
    min_by(source, precedence) as source,
    min_by(depth, precedence) as depth
from weeks
group by product_id, week_number
