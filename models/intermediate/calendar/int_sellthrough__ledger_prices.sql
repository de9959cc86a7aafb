-- Every price that was ever published, since one that was replaced or withdrawn may have reached the shop too.
select
    prices.product_id,
    prices.price,
    prices.depth,
    prices.arm,
    prices.full_price,
    prices.struck_price,
    prices.prior_price,
    prices.current_price as eve_price,
    prices.prior_price > prices.current_price as is_continued,
    prices.stock_units,
    prices.own_price,
    {{ day_number('prices.own_from_date') }} as own_from_day,
    {{ day_number('prices.own_to_date') }} as own_to_day,
    prices.listed_price,
    prices.listed_compare_at,
    runs.event_id,
    runs.run_number,
    runs.is_standing,
    runs.is_current,
    runs.has_started,
    runs.is_permanent,
    runs.no_price_rises,
    {{ is_eu_rule('runs.prior_price_rule') }} as shows_prior_price,
    runs.days_looked_back,
    runs.start_day,
    case when prices.is_released then {{ forever() }} else runs.last_price_day end as to_day,
    runs.ended_day is not null as is_ended,
    runs.last_day
from {{ ref('raw_sellthrough__ledger_products') }} as prices
inner join {{ ref('int_sellthrough__published_events') }} as runs on prices.run_number = runs.run_number
where prices.price is not null or prices.is_released
