-- What the price calendar says of each product, as each event to be planned finds it.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

events as (
    select * from {{ ref('int_sellthrough__events') }}
    where not is_past
),

stocked as (
    select stock_id from {{ ref('int_sellthrough__catalogue') }}
    where
        product_id in (
            select others.product_id from {{ ref('int_sellthrough__catalogue') }} as others
            where others.stock_units > 0
        )
),

evidence as (
    select
        evidence.*,
        events.event_id as viewpoint
    from {{ ref('int_sellthrough__evidence_ahead') }} as evidence
    inner join events on evidence.event_id is null or {{ stands_beside('evidence', 'events') }}
    where evidence.stock_id in (select stocked.stock_id from stocked)
),

ahead as (
    {{ price_spans('evidence', ['viewpoint', 'stock_id'], ['days_looked_back']) }}
),

spans as (
    select
        events.event_id as viewpoint,
        past.stock_id,
        past.from_day,
        least(past.to_day, timeline.last_day - 1) as to_day,
        past.price,
        past.full_price,
        past.event_id,
        null as days_looked_back
    from {{ ref('int_sellthrough__past_prices') }} as past
    inner join timeline on past.from_day < timeline.last_day
    inner join events on past.to_day >= events.start_day - {{ days_remembered() }}
    where past.stock_id in (select stocked.stock_id from stocked)

    union all

    select
        ahead.viewpoint,
        ahead.stock_id,
        greatest(ahead.from_day, timeline.last_day) as from_day,
        ahead.to_day,
        ahead.price,
        ahead.full_price,
        ahead.event_id,
        ahead.days_looked_back
    from ahead
    inner join timeline on ahead.to_day >= timeline.last_day
),

seen as (
    select
        spans.*,
        events.start_day,
        {{ last_price_day('events') }} as last_price_day,
        max(case when events.start_day - 1 between spans.from_day and spans.to_day then spans.price end)
            over (partition by spans.viewpoint, spans.stock_id) as eve_price
    from spans
    inner join events on spans.viewpoint = events.event_id
),

-- It is in another event at the same time, or so soon after that this one would change what that one's rules saw.
marked as (
    select
        *,
        event_id != viewpoint and to_day >= start_day and from_day - days_looked_back <= last_price_day as is_taken
    from seen
),

judged as (
    select
        *,
        max(case when is_taken then to_day end) over (partition by viewpoint, stock_id) as taken_to_day
    from marked
)

select
    viewpoint as event_id,
    stock_id,
    max(eve_price) as current_price,
    max(case when start_day between from_day and to_day then price end) as idle_price,
    min(case when from_day < start_day and to_day >= start_day - 30 then price end) as lowest_price,
    -- A point either way is noise from averaging, and no change of price.
    max(case when to_day < start_day and abs(price - eve_price) > 0.01 * full_price then to_day + 1 end) as change_day,
    coalesce(max(is_taken), false) as is_taken,
    min(case when is_taken then from_day end) as lent_from_day,
    max(taken_to_day) as lent_to_day,
    min(case when is_taken then price end) as lent_price,
    max(case when taken_to_day + 1 between from_day and to_day then price end) as returned_price
from judged
group by viewpoint, stock_id
