-- The calendar knows a price for certain where the shop has recorded it, and since a product's first event.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

first_events as (
    select
        stock_id,
        min(from_day) as from_day
    from {{ ref('int_sellthrough__past_prices') }}
    where event_id is not null
    group by stock_id
),

-- The calendar lets any cheaper sale overrule the record, which keeps the rules safe. Here that would turn coupons
-- into markdowns, so a row stands until the next, and the last for as long as the catalogue agrees with it.
record as (
    select
        recorded.stock_id,
        recorded.change_day as from_day,
        max(recorded.to_day) as to_day,
        max(recorded.recorded_price) as price,
        max(coalesce(recorded.full_price, products.full_price)) as full_price
    from {{ ref('int_sellthrough__recorded_prices') }} as recorded
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as products on recorded.stock_id = products.stock_id
    cross join timeline
    group by recorded.stock_id, recorded.change_day
    having
        max(recorded.to_day) <= max(timeline.last_day)
        or max({{ is_same_price('recorded.recorded_price', 'coalesce(products.own_price, products.full_price)') }})
),

spans as (
    select
        spans.stock_id,
        spans.from_day,
        spans.to_day,
        {{ depth_of('spans.price', 'spans.full_price') }} as depth,
        spans.source,
        spans.event_id is not null as is_in_run,
        false as is_row
    from {{ ref('int_sellthrough__past_prices') }} as spans
    left join first_events on spans.stock_id = first_events.stock_id
    where spans.source = 'prices' or spans.to_day >= first_events.from_day - 1

    union all

    select
        stock_id,
        from_day,
        to_day,
        {{ depth_of('price', 'full_price') }} as depth,
        'prices' as source,
        false as is_in_run,
        true as is_row
    from record
),

bounds as (
    select
        spans.*,
        timeline.week_start_day,
        greatest({{ week_number('spans.from_day') }}, timeline.first_week) as first_week,
        least({{ week_number('spans.to_day') }}, timeline.last_week) as last_week
    from spans
    cross join timeline
),

pieces as (
    select
        *,
        {{ each_number('first_week', 'last_week') }} as week_number
    from bounds
    where first_week <= last_week
),

measured as (
    select
        *,
        least(to_day - week_start_day - 7 * week_number, 6)
        - greatest(from_day - week_start_day - 7 * week_number, 0) + 1 as count_days
    from pieces
),

-- A week with several prices has the one depth that would usually sell as much.
weeks as (
    select
        stock_id,
        week_number,
        case
            when max(is_in_run) then 1
            when is_row then 2
            else 3
        end as precedence,
        case
            when sum(case when source = 'event' then count_days end) > 3 then 'event'
            when min(source = 'prices') then 'prices'
            else 'calendar'
        end as source,
        greatest(
            round({{ depth_of_usual_lift(exact_sum('count_days * ' ~ usual_lift('depth')) ~ ' / 7') }}, 3), min(depth)
        ) as depth,
        min(depth) as least_depth,
        max(depth) as most_depth
    from measured
    group by stock_id, week_number, is_row
    having sum(count_days) = 7
)

select
    weeks.stock_id,
    cast(weeks.week_number as integer) as week_number,
    {% for name in ['depth', 'least_depth', 'most_depth'] %}
    min_by(weeks.{{ name }}, weeks.precedence) as {{ name }},
    {% endfor %}
    min_by(weeks.source, weeks.precedence) as source
from weeks
left join first_events on weeks.stock_id = first_events.stock_id
cross join timeline
where weeks.source = 'prices' or weeks.week_number >= {{ week_number('first_events.from_day') }}
group by weeks.stock_id, weeks.week_number
