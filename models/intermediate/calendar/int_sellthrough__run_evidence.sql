{# Stock that has grown by more than this factor is no longer explained by returns. #}
{% set restock_factor = 1.25 %}

-- What was charged in the runs that the sales reach: the published price, or a lower one of the shop's own.
with catalogue as (
    select * from {{ ref('int_sellthrough__catalogue_prices') }}
),

sold as (
    select * from {{ ref('int_sellthrough__sold_prices') }}
),

latest_runs as (
    select max(run_number) as run_number
    from {{ ref('int_sellthrough__published_events') }}
    where is_standing and start_day <= last_day
    group by event_id
),

standing as (
    select
        prices.*,
        count(latest_runs.run_number) over (partition by prices.stock_id, prices.event_id) > 0 as is_in_latest_run
    from {{ ref('int_sellthrough__ledger_prices') }} as prices
    left join latest_runs on prices.run_number = latest_runs.run_number
    where prices.is_charged
),

permanent as (
    select * from standing
    where known_to_day = {{ forever() }}
),

-- A permanent markdown lapses when the product is taken into another event.
taken_elsewhere as (
    select permanent.*
    from permanent
    where
        exists (
            select 1 from standing as later
            where
                later.stock_id = permanent.stock_id
                and later.event_id != permanent.event_id
                and later.start_day > permanent.start_day
        )
),

-- It lapses too when the shop is seen to charge more again, once that stock has gone or the event has dropped it.
raised_again as (
    select permanent.*
    from permanent
    inner join catalogue on permanent.stock_id = catalogue.stock_id
    left join sold as last_sold on permanent.stock_id = last_sold.stock_id and last_sold.to_day = {{ forever() }}
    left join {{ ref('stg_sellthrough__products') }} as products on permanent.stock_id = products.stock_id
    where
        permanent.superseded_day is null
        and catalogue.shown_event_id is null
        and not catalogue.is_held
        and (
            not permanent.is_in_latest_run or products.stock_units > {{ restock_factor }} * (permanent.stock_units + 1)
        )
        and {{ is_clearly_above(
            'case when catalogue.is_given then coalesce(catalogue.own_price, catalogue.full_price) '
            ~ 'when last_sold.seen_day > permanent.start_day then last_sold.price end',
            'permanent.price'
        ) }}
        and not coalesce(
            last_sold.seen_day > permanent.last_day - 7
            and not {{ is_clearly_above('last_sold.price', 'permanent.price') }},
            false
        )
),

lapsed as (
    select * from taken_elsewhere
    union all
    select * from raised_again
),

lapses as (
    select
        lapsed.stock_id,
        lapsed.run_number,
        least(min(sold.from_day), max(lapsed.last_day)) - 1 as to_day
    from lapsed
    left join sold
        on
            lapsed.stock_id = sold.stock_id
            and lapsed.start_day < sold.from_day
            and {{ is_clearly_above('sold.price', 'lapsed.price') }}
    group by lapsed.stock_id, lapsed.run_number
),

runs as (
    select
        standing.*,
        least(standing.known_to_day, standing.superseded_day, lapses.to_day) as last_price_day,
        catalogue.full_price as full_price_now
    from standing
    inner join catalogue on standing.stock_id = catalogue.stock_id
    left join lapses on standing.stock_id = lapses.stock_id and standing.run_number = lapses.run_number
),

evidence as (
    select
        stock_id,
        run_number,
        'published' as rule,
        'event' as source,
        start_day as from_day,
        last_price_day as to_day,
        price
    from runs

    union all

    select
        runs.stock_id,
        runs.run_number,
        'sales_in_run' as rule,
        'sales' as source,
        sold.from_day,
        least(sold.to_day, runs.last_price_day, runs.last_day) as to_day,
        sold.price
    from runs
    inner join sold on runs.stock_id = sold.stock_id and sold.from_day between runs.start_day and runs.last_price_day
    where sold.price < (1 - {{ coupon_share() }}) * runs.price

    union all

    select
        runs.stock_id,
        runs.run_number,
        'record_in_run' as rule,
        'prices' as source,
        recorded.from_day,
        least(recorded.to_day, runs.last_price_day, runs.last_day) as to_day,
        recorded.price
    from runs
    inner join {{ ref('int_sellthrough__recorded_prices') }} as recorded
        on runs.stock_id = recorded.stock_id and recorded.change_day between runs.start_day and runs.last_price_day
    where recorded.source = 'prices' and recorded.price < runs.price - 0.005
)

select
    evidence.*,
    case when runs.last_price_day < runs.last_day then runs.full_price else runs.full_price_now end as full_price,
    runs.event_id,
    runs.start_day,
    runs.own_price,
    runs.own_to_day
from evidence
inner join runs on evidence.stock_id = runs.stock_id and evidence.run_number = runs.run_number
