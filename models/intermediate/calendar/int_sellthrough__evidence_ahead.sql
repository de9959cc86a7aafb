-- depends_on: {{ ref('sellthrough__history_check') }}
-- The evidence for the last day of the sales and the days after it, by the ledger as it is now.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

catalogue as (
    select * from {{ ref('int_sellthrough__catalogue_prices') }}
),

charged as (
    select * from {{ ref('int_sellthrough__run_evidence') }}
),

standing as (
    select * from {{ ref('int_sellthrough__ledger_prices') }}
    where is_standing
),

-- The catalogue shows the price of a run that is over or cancelled, and no run in force has that price too.
unrestored as (
    select
        catalogue.stock_id,
        catalogue.shown_price,
        catalogue.full_price,
        shown.last_day
    from catalogue
    inner join {{ ref('int_sellthrough__published_events') }} as shown on catalogue.shown_run_number = shown.run_number
    where
        catalogue.shown_price is not null
        and (shown.last_price_day < shown.last_day or not shown.is_standing)
        and not exists (
            select 1 from standing
            where
                standing.stock_id = catalogue.stock_id
                and not standing.is_of_this_week
                and least(standing.to_day, standing.superseded_day) >= standing.last_day
                and {{ is_same_price('standing.price', 'catalogue.shown_price') }}
        )
),

own as (
    select * from {{ ref('int_sellthrough__own_evidence') }}
    where {{ is_in_tier('today') }}

    union all

    select {{ own_evidence(
        'unrestored', from_day='last_day', to_day=forever(), price='shown_price', source="'catalogue'",
        seen_day='last_day', restored_price='null'
    ) }}
    from unrestored
),

-- A price that only the sales show counts until it was last seen.
known_prices as (
    {% for prices, until in [(ref('int_sellthrough__past_prices'), 'timeline.last_day'), ('own', 'null')] %}
    select
        prices.stock_id,
        prices.from_day,
        least(prices.to_day, {{ until }}, case when prices.source = 'sales' then prices.seen_day end) as to_day,
        prices.price
    from {{ prices }} as prices
    cross join timeline
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

-- Prices may have fallen since a run was published, and its prior price with them.
prior_prices as (
    select
        standing.stock_id,
        standing.run_number,
        floor(100 * min(known_prices.price) + 1e-6) / 100 as price
    from standing
    inner join known_prices
        on
            standing.stock_id = known_prices.stock_id
            and standing.start_day > known_prices.from_day
            and standing.start_day - 30 <= known_prices.to_day
    where
        standing.shows_prior_price
        and not standing.is_continued
        and {{ is_clearly_above('standing.struck_price', 'known_prices.price') }}
    group by standing.stock_id, standing.run_number
),

runs as (
    select
        standing.*,
        least(standing.to_day, standing.superseded_day, lapsed.to_day) as last_price_day,
        coalesce(lapsed.full_price, catalogue.full_price) as regular_price,
        least(
            standing.struck_price, prior_prices.price, case when lapsed.stock_id is null then catalogue.full_price end
        ) as prior_price_now,
        coalesce(catalogue.own_price, catalogue.full_price) as price_now,
        catalogue.own_from_day as price_now_from_day,
        catalogue.own_to_day as price_now_to_day
    from standing
    inner join catalogue on standing.stock_id = catalogue.stock_id
    left join charged as lapsed
        on
            standing.stock_id = lapsed.stock_id
            and standing.run_number = lapsed.run_number
            and lapsed.rule = 'published'
            and standing.last_day > lapsed.to_day
    left join prior_prices
        on standing.stock_id = prior_prices.stock_id and standing.run_number = prior_prices.run_number
),

-- A later run takes over the published price, or a cut of the shop's own that has no end.
evidence as (
    select
        stock_id,
        run_number,
        'published' as rule,
        'event' as source,
        start_day as from_day,
        last_price_day as to_day,
        price,
        true as is_carried_on
    from runs

    union all

    select
        charged.stock_id,
        charged.run_number,
        charged.rule,
        charged.source,
        charged.from_day,
        charged.to_day,
        charged.price,
        false as is_carried_on
    from charged
    inner join timeline on charged.to_day = timeline.last_day and charged.rule != 'published'

    union all

    -- The shop has cut deeper since the run was published. No file of ours may put that price up again.
    select
        stock_id,
        run_number,
        'catalogue_in_run' as rule,
        'catalogue' as source,
        greatest(start_day, last_day) as from_day,
        least(last_price_day, price_now_to_day) as to_day,
        price_now as price,
        price_now_to_day is null as is_carried_on
    from runs
    where
        price_now < price
        and price_now < coalesce(own_price, full_price)
        and coalesce(price_now_from_day, 0) <= greatest(start_day, last_day + 1)

    union all

    -- The record has a cut to come. One that is due before the run counts too, unless the plan knew of it.
    select
        runs.stock_id,
        runs.run_number,
        'record_in_run' as rule,
        'prices' as source,
        greatest(cuts.from_day, runs.start_day) as from_day,
        least(cuts.to_day, runs.last_price_day) as to_day,
        cuts.price,
        least(cuts.to_day, runs.last_price_day) = {{ forever() }} as is_carried_on
    from runs
    inner join {{ ref('int_sellthrough__recorded_changes') }} as cuts
        on runs.stock_id = cuts.stock_id and cuts.is_ahead and not cuts.is_published
    where cuts.price < runs.price - 0.005 and (cuts.from_day >= runs.start_day or cuts.price < runs.eve_price)
),

of_runs as (
    select
        evidence.*,
        runs.regular_price as full_price,
        case when runs.shows_prior_price then runs.prior_price_now else runs.regular_price end as struck_price,
        {% for name in ['event_id', 'start_day', 'own_price', 'own_to_day', 'days_looked_back', 'has_started'] %}
        runs.{{ name }},
        {% endfor %}
        runs.shows_prior_price
    from evidence
    inner join runs on evidence.stock_id = runs.stock_id and evidence.run_number = runs.run_number
    where evidence.from_day <= evidence.to_day
)

{{ all_evidence('own', 'of_runs', [
    'run_number', 'struck_price', 'days_looked_back', 'has_started', 'shows_prior_price', 'is_carried_on'
]) }}
