-- The shop's record up to today, the day after the sales end. Where the sales show that it has missed a change,
-- they overrule it until they agree with it again or it has another row.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

record as (
    select * from {{ ref('int_sellthrough__recorded_changes') }}
),

sold as (
    select * from {{ ref('int_sellthrough__sold_prices') }}
    where stock_id in (select record.stock_id from record)
),

products as (
    select
        products.stock_id,
        case
            when
                products.sale_price > 0
                and coalesce({{ day_number('products.sale_end_date') }} >= timeline.last_day, true)
                then products.sale_price
            else products.current_price
        end as price
    from {{ ref('stg_sellthrough__products') }} as products
    cross join timeline
),

-- Up to `confirmed_day`, a later row or the catalogue shows that the record was being kept.
dated as (
    select
        record.*,
        case
            when record.to_day <= timeline.last_day or {{ is_same_price('record.price', 'products.price') }}
                then record.to_day
            else record.listed_day - 1
        end as confirmed_day,
        floor((record.from_day + least(record.to_day, timeline.last_day + 1)) / 2) as middle_day
    from record
    inner join products on record.stock_id = products.stock_id
    cross join timeline
    where not record.is_ahead
),

changes as (
    select
        dated.*,
        coalesce(struck.full_price, dated.full_price, sold.full_price) as full_price_then
    from dated
    left join sold on dated.stock_id = sold.stock_id and dated.middle_day between sold.from_day and sold.to_day
    left join {{ ref('int_sellthrough__struck_prices') }} as struck
        on
            dated.stock_id = struck.stock_id
            and coalesce(dated.full_price, sold.full_price) = struck.shown_price
            and case when dated.full_price is null then sold.from_day else dated.from_day end
            between struck.from_day and struck.to_day
),

days as (
    select distinct
        stock_id,
        day_number
    from {{ ref('stg_sellthrough__sales') }}
    where
        units_sold >= 0
        and seen_price is not null
        and stock_id in (select record.stock_id from record)
),

seen as (
    select
        days.stock_id,
        days.day_number,
        days.day_number + case when timeline.is_weekly then 6 else 0 end as end_day,
        timeline.is_weekly,
        sold.price
    from days
    inner join sold on days.stock_id = sold.stock_id and days.day_number between sold.from_day and sold.seen_day
    cross join timeline
),

-- A markdown with no end explains no sale after one at a higher price.
runs as (
    select
        ledger.stock_id,
        ledger.price,
        ledger.start_day,
        least(ledger.known_to_day, min(sold.from_day) - 1) as to_day
    from {{ ref('int_sellthrough__ledger_prices') }} as ledger
    left join sold
        on
            ledger.stock_id = sold.stock_id
            and ledger.known_to_day = {{ forever() }}
            and ledger.start_day < sold.from_day
            and {{ is_clearly_above('sold.price', 'ledger.price') }}
    where ledger.is_charged and ledger.price is not null
    group by ledger.stock_id, ledger.price, ledger.start_day, ledger.known_to_day
),

-- Sales that a run explains say nothing of the shop's own price.
sightings as (
    select seen.*
    from seen
    left join runs
        on
            seen.stock_id = runs.stock_id
            and seen.end_day >= runs.start_day
            and seen.day_number <= runs.to_day
            and seen.price >= (1 - {{ coupon_share() }}) * runs.price
            and (
                not {{ is_clearly_above('seen.price', 'runs.price') }}
                or seen.day_number <= runs.start_day
                or seen.end_day > runs.to_day
            )
    where runs.stock_id is null
),

-- A week may have several prices, and the day of a change has the old one for some hours.
compared as (
    select
        changes.stock_id,
        changes.from_day,
        sightings.day_number,
        sightings.price,
        sightings.day_number <= changes.confirmed_day as is_confirmed,
        min(
            least(
                changes.price,
                case
                    when changes.from_day = sightings.day_number and not sightings.is_weekly then changes.price_before
                end
            )
        ) over sighting as lowest_price,
        max(
            greatest(
                changes.price,
                case
                    when changes.from_day >= sightings.day_number then coalesce(changes.price_before, sightings.price)
                end
            )
        ) over sighting as highest_price
    from sightings
    inner join changes
        on
            sightings.stock_id = changes.stock_id
            and sightings.end_day >= changes.from_day
            and sightings.day_number <= changes.to_day
    window sighting as (partition by sightings.stock_id, sightings.day_number)
),

verdicts as (
    select
        stock_id,
        from_day,
        day_number,
        case
            when price < (1 - {{ coupon_share() }}) * lowest_price then price
            when is_confirmed then null
            when {{ is_clearly_above('lowest_price', 'price') }} then price
            when {{ is_clearly_above('price', 'highest_price') }} then price
        end as sold_price
    from compared

    union all

    -- Each row holds to begin with. This is dated before any week that it starts in.
    select
        stock_id,
        from_day,
        from_day - 7 as day_number,
        null as sold_price
    from changes
),

turns as (
    select
        *,
        case
            when
                coalesce(sold_price, 0)
                = coalesce(lag(sold_price) over (partition by stock_id, from_day order by day_number), 0)
                then 0
            else 1
        end as is_new
    from verdicts
),

numbered as (
    select
        *,
        sum(is_new) over (partition by stock_id, from_day order by day_number) as piece
    from turns
),

pieces as (
    select
        stock_id,
        from_day as change_day,
        piece,
        greatest(min(day_number), from_day) as from_day,
        max(day_number) as seen_day,
        max(sold_price) as sold_price
    from numbered
    group by stock_id, from_day, piece
),

spans as (
    select
        *,
        lead(from_day) over (partition by stock_id, change_day order by piece) - 1 as to_day
    from pieces
),

-- A row at the full price of its day is no markdown, however the full price has risen since.
latest as (
    select
        stock_id,
        max_by(price, from_day) as price,
        max(listed_day) as listed_day
    from changes
    where is_own
    group by stock_id
    having max_by(coalesce(price < full_price_then, true), from_day)
),

-- The shop's own price today is the last that the record gives, unless the latest sale since was for more.
standing as (
    select
        latest.stock_id,
        latest.price
    from latest
    left join sightings on latest.stock_id = sightings.stock_id and latest.listed_day < sightings.day_number
    group by latest.stock_id, latest.price
    having not coalesce({{ is_clearly_above('max_by(sightings.price, sightings.day_number)', 'latest.price') }}, false)
),

own as (
    select
        standing.stock_id,
        standing.price,
        min(record.from_day) - 1 as to_day
    from standing
    left join record
        on
            standing.stock_id = record.stock_id
            and standing.price != record.price
            and record.is_ahead
            and record.is_own
    group by standing.stock_id, standing.price
)

select
    spans.stock_id,
    spans.from_day,
    coalesce(spans.to_day, changes.to_day) as to_day,
    case when spans.sold_price is null then coalesce(spans.to_day, changes.to_day) else spans.seen_day end as seen_day,
    coalesce(spans.sold_price, changes.price) as price,
    changes.full_price_then as full_price,
    case when spans.sold_price is null then 'prices' else 'sales' end as source,
    changes.price as recorded_price,
    changes.from_day as change_day,
    changes.listed_day,
    changes.is_published,
    changes.source_row,
    own.price as own_price,
    own.to_day as own_to_day
from spans
inner join changes on spans.stock_id = changes.stock_id and spans.change_day = changes.from_day
left join own on spans.stock_id = own.stock_id
where spans.from_day <= coalesce(spans.to_day, changes.to_day)
