{# Stock that has grown by more than this factor is no longer explained by returns. #}
{% set restock_factor = 1.25 %}

-- The days on which each standing run sets a product's price. They may overlap: price_spans settles that.
with catalogue as (
    select * from {{ ref('int_sellthrough__catalogue_prices') }}
),

sold as (
    select * from {{ ref('int_sellthrough__sold_prices') }}
),

standing as (
    select
        *,
        min(case when has_started and to_day = {{ forever() }} then start_day end) over later_runs as next_lasting_day
    from {{ ref('int_sellthrough__ledger_prices') }}
    where is_standing
    window later_runs as (partition by stock_id order by start_day range between 1 following and unbounded following)
),

-- A permanent markdown lapses when its stock has gone and the shop is seen to charge more again, or when the
-- product has been taken into another event since.
lapsed as (
    select
        standing.stock_id,
        standing.run_number,
        standing.start_day,
        standing.price,
        standing.last_day
    from standing
    inner join catalogue on standing.stock_id = catalogue.stock_id
    left join {{ ref('stg_sellthrough__products') }} as products on standing.stock_id = products.stock_id
    where
        standing.to_day = {{ forever() }}
        and standing.start_day <= standing.last_day
        and (
            exists (
                select 1 from standing as later
                where
                    later.stock_id = standing.stock_id
                    and later.event_id != standing.event_id
                    and later.start_day > standing.start_day
            )
            or (
                catalogue.shown_event_id is null
                and not catalogue.is_held
                and standing.next_lasting_day is null
                and {{ is_clearly_above(
                    'case when catalogue.is_given then coalesce(catalogue.own_price, catalogue.full_price) '
                    ~ 'when catalogue.last_sold_day > standing.start_day then catalogue.last_sold_price end',
                    'standing.price'
                ) }}
                and not coalesce(
                    catalogue.last_sold_day > standing.last_day - 7
                    and not {{ is_clearly_above('catalogue.last_sold_price', 'standing.price') }},
                    false
                )
                and (
                    products.stock_units > {{ restock_factor }} * (standing.stock_units + 1)
                    or not exists (
                        select 1 from standing as latest
                        where
                            latest.stock_id = standing.stock_id
                            and latest.event_id = standing.event_id
                            and latest.is_current
                    )
                )
            )
        )
),

lapses as (
    select
        lapsed.stock_id,
        lapsed.run_number,
        least(coalesce(min(sold.from_day), max(lapsed.last_day)), max(lapsed.last_day)) - 1 as to_day
    from lapsed
    left join sold
        on
            lapsed.stock_id = sold.stock_id
            and lapsed.start_day < sold.from_day
            and {{ is_clearly_above('sold.price', 'lapsed.price') }}
    group by lapsed.stock_id, lapsed.run_number
),

-- The shop's own prices may have fallen since a run was published, and its prior price with them.
prior_prices as (
    select
        standing.stock_id,
        standing.run_number,
        min(own.price) as price
    from standing
    inner join {{ ref('int_sellthrough__own_prices') }} as own
        on
            standing.stock_id = own.stock_id
            and standing.start_day > own.from_day
            and standing.start_day - 30 <= case when own.source = 'sales' then own.seen_day else own.to_day end
    where
        standing.shows_prior_price
        and not standing.is_continued
        and {{ is_clearly_above('standing.struck_price', 'own.price') }}
    group by standing.stock_id, standing.run_number
),

spans as (
    select
        standing.*,
        least(standing.to_day, standing.next_lasting_day - 1, lapses.to_day) as last_price_day,
        floor(100 * prior_prices.price + 1e-6) / 100 as prior_price_now,
        catalogue.own_price as price_now,
        catalogue.own_from_day as price_now_from_day,
        catalogue.own_to_day as price_now_to_day,
        catalogue.full_price as full_price_now,
        -- The shop has changed its own price since the run was published.
        coalesce(catalogue.own_price, catalogue.full_price) < coalesce(standing.own_price, standing.full_price)
            as is_cut_since
    from standing
    inner join catalogue on standing.stock_id = catalogue.stock_id
    left join lapses on standing.stock_id = lapses.stock_id and standing.run_number = lapses.run_number
    left join prior_prices
        on standing.stock_id = prior_prices.stock_id and standing.run_number = prior_prices.run_number
),

published as (
    select
        *,
        case when last_price_day < last_day then full_price else full_price_now end as regular_price,
        case
            when not shows_prior_price then case when last_price_day < last_day then full_price else full_price_now end
            when last_price_day < last_day then least(struck_price, prior_price_now)
            else least(struck_price, full_price_now, prior_price_now)
        end as shown_price
    from spans
    where start_day <= last_price_day
),

-- The record's prices up to the last day of the sales, and the cuts that it has for later. Today's is the catalogue's.
recorded as (
    select
        recorded.stock_id,
        recorded.change_day,
        recorded.from_day,
        least(recorded.to_day, timeline.last_day) as to_day,
        recorded.price,
        false as is_ahead
    from {{ ref('int_sellthrough__recorded_prices') }} as recorded
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    where recorded.source = 'prices'

    union all

    select
        stock_id,
        from_day as change_day,
        from_day,
        to_day,
        price,
        is_ahead
    from {{ ref('int_sellthrough__recorded_changes') }}
    where is_ahead and not is_published
),

layers as (
    select
        *,
        start_day as layer_from_day,
        last_price_day as layer_to_day,
        price as layer_price,
        'event' as source
    from published

    union all

    -- The shop has cut deeper by itself. No file of ours may put that price up again.
    select
        *,
        greatest(start_day, last_day) as layer_from_day,
        least(last_price_day, price_now_to_day) as layer_to_day,
        coalesce(price_now, full_price_now) as layer_price,
        'catalogue' as source
    from published
    where
        is_cut_since
        and coalesce(price_now, full_price_now) < price
        and coalesce(price_now_from_day, 0) <= greatest(start_day, last_day + 1)

    union all

    select
        published.*,
        sold.from_day as layer_from_day,
        least(sold.to_day, published.last_price_day, published.last_day) as layer_to_day,
        sold.price as layer_price,
        'sales' as source
    from published
    inner join sold
        on
            published.stock_id = sold.stock_id
            and sold.from_day between published.start_day and published.last_price_day
            and sold.price < (1 - {{ coupon_share() }}) * published.price

    union all

    select
        published.*,
        greatest(recorded.from_day, published.start_day) as layer_from_day,
        least(recorded.to_day, published.last_price_day) as layer_to_day,
        recorded.price as layer_price,
        'prices' as source
    from published
    inner join recorded
        on
            published.stock_id = recorded.stock_id
            and published.last_price_day >= recorded.change_day
            and recorded.price < published.price - 0.005
    -- A cut that is due before the run counts too, unless the plan knew of it.
    where recorded.change_day >= published.start_day or (recorded.is_ahead and recorded.price < published.eve_price)
)

select
    stock_id,
    layer_from_day as from_day,
    layer_to_day as to_day,
    layer_price as price,
    shown_price as struck_price,
    regular_price as full_price,
    own_price,
    own_to_day,
    source,
    event_id,
    start_day,
    days_looked_back,
    shows_prior_price,
    run_number,
    has_started,
    -- A later run takes over the published price, or a cut of the shop's own that has no end.
    source = 'event'
    or (source = 'catalogue' and price_now_to_day is null)
    or (source = 'prices' and layer_to_day = {{ forever() }}) as is_carried_on
from layers
where layer_from_day <= layer_to_day
