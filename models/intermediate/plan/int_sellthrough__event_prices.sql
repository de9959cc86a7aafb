-- What the price calendar says of each product, as each event to be planned finds it.
with events as (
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

own as (
    select
        prices.*,
        events.event_id as viewpoint
    from {{ ref('int_sellthrough__own_prices') }} as prices
    inner join events on prices.to_day >= events.start_day - {{ days_remembered() }}
    where prices.stock_id in (select stocked.stock_id from stocked)
),

laid as (
    select
        prices.*,
        events.event_id as viewpoint
    from {{ ref('int_sellthrough__published_prices') }} as prices
    inner join events on {{ stands_beside('prices', 'events') }}
    where prices.stock_id in (select stocked.stock_id from stocked)
),

spans as (
    {{ price_spans('own', 'laid') }}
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
)

select
    viewpoint as event_id,
    stock_id,
    max(eve_price) as current_price,
    max(case when start_day between from_day and to_day then price end) as idle_price,
    min(case when from_day < start_day and to_day >= start_day - 30 then price end) as lowest_price,
    -- A point either way is noise from averaging, and no change of price.
    max(case when to_day < start_day and abs(price - eve_price) > 0.01 * full_price then to_day + 1 end) as change_day,
    -- It is in another event at the same time, or so soon after that this one would change what that one's rules saw.
    coalesce(
        max(event_id != viewpoint and to_day >= start_day and from_day - days_looked_back <= last_price_day), false
    ) as is_taken
from seen
group by viewpoint, stock_id
