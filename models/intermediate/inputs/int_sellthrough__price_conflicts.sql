{{ config(materialized='view') }}
{% set of_products = {
    'unrestored': 'unrestored_price < coalesce(own_price, full_price)',
    'awaits_own_price': 'awaits_own_price',
    'rise': 'is_rise',
    'own_sale_inside': 'has_own_sale_inside',
    'shown_as_full_price': 'listed_full_price != full_price',
    'newer_markdown': 'has_newer_markdown',
    'undercut': 'is_undercut',
    'overcharged': 'is_overcharged',
} %}
{% set of_record = {
    'record_overruled': (ref('int_sellthrough__recorded_prices'), "source = 'sales'"),
    'record_too_high': ('recorded', 'not is_published and shown_event_id is null and is_given and price > catalogue_price + 0.005'),
    'record_too_low': ('recorded', 'not is_published and is_held'),
    'record_unrestored': ('recorded', 'is_published and is_held and not is_in_event'),
    'record_ahead': (ref('int_sellthrough__recorded_changes'), 'is_scheduled'),
} %}

-- Where the catalogue, the shop's record, the ledger and the reviews disagree about a price.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

catalogue as (
    select * from {{ ref('int_sellthrough__catalogue_prices') }}
),

evidence as (
    select * from {{ ref('int_sellthrough__evidence_ahead') }}
),

runs as (
    select * from {{ ref('int_sellthrough__published_events') }}
),

calendar as (
    select
        spans.*,
        {{ day_number('spans.from_date') }} as from_day,
        coalesce({{ day_number('spans.to_date') }}, {{ forever() }}) as to_day,
        lag(spans.price) over (partition by spans.stock_id order by spans.from_date) as price_before
    from {{ keyed(ref('price_calendar')) }} as spans
    inner join timeline on coalesce(spans.to_date >= timeline.last_date, true)
),

in_runs as (
    select
        spans.stock_id,
        max(runs.no_price_rises and spans.price > spans.price_before + 1e-6) as is_rise,
        max(catalogue.own_from_day between spans.from_day + 1 and spans.to_day) as has_own_sale_inside,
        max(spans.event_id) as event_id,
        max(spans.source in ('catalogue', 'prices')) as is_undercut,
        min(case when spans.from_day <= timeline.last_day then spans.price end) as live_price
    from calendar as spans
    inner join timeline on spans.to_day > timeline.last_day
    inner join catalogue on spans.stock_id = catalogue.stock_id
    left join runs on spans.event_id = runs.event_id and spans.from_day = runs.start_day and runs.status = 'upcoming'
    where spans.event_id is not null
    group by spans.stock_id
),

newer_markdowns as (
    select evidence.stock_id
    from evidence
    inner join timeline on evidence.to_day > timeline.last_day
    inner join catalogue on evidence.stock_id = catalogue.stock_id
    where
        evidence.shows_prior_price
        and evidence.price < catalogue.own_price
        and evidence.to_day < coalesce(catalogue.own_to_day, {{ forever() }})
        and catalogue.own_price < catalogue.full_price
    group by evidence.stock_id
    having not max(coalesce({{ is_same_price('evidence.own_price', 'catalogue.own_price') }}, false))
),

products as (
    select
        catalogue.*,
        products.source_row,
        case
            when catalogue.has_plain_markdown and catalogue.own_price > in_runs.live_price then in_runs.event_id
            else coalesce(catalogue.shown_event_id, in_runs.event_id)
        end as event_id,
        unrestored.price as unrestored_price,
        in_runs.is_undercut,
        in_runs.is_rise,
        in_runs.has_own_sale_inside,
        newer_markdowns.stock_id is not null as has_newer_markdown,
        catalogue.is_given
        and (catalogue.shown_event_id is null or catalogue.has_plain_markdown)
        and coalesce(catalogue.own_price, catalogue.full_price) > in_runs.live_price as is_overcharged
    from catalogue
    inner join {{ ref('stg_sellthrough__products') }} as products on catalogue.stock_id = products.stock_id
    left join evidence as unrestored on catalogue.stock_id = unrestored.stock_id and unrestored.rule = 'unrestored'
    left join in_runs on catalogue.stock_id = in_runs.stock_id
    left join newer_markdowns on catalogue.stock_id = newer_markdowns.stock_id
    where not catalogue.is_price_replaced
),

recorded as (
    select
        recorded.stock_id,
        recorded.price,
        recorded.is_published,
        recorded.source_row,
        catalogue.is_given,
        catalogue.shown_event_id,
        held.stock_id is not null as is_held,
        {{ own_price_on('catalogue', 'timeline.last_day + 1') }} as catalogue_price,
        spans.event_id is not null as is_in_event
    from {{ ref('int_sellthrough__recorded_prices') }} as recorded
    inner join timeline on recorded.to_day > timeline.last_day
    inner join catalogue on recorded.stock_id = catalogue.stock_id
    left join evidence as held on recorded.stock_id = held.stock_id and held.rule = 'latest_record'
    left join calendar as spans on recorded.stock_id = spans.stock_id and timeline.last_day >= spans.from_day
    where recorded.source = 'prices'
),

decisions as (
    select
        decisions.event_id,
        decisions.stock_id,
        decisions.is_rejected,
        decisions.new_price,
        decisions.source_row,
        reviewed.start_date,
        catalogue.full_price,
        {{ own_price_on('catalogue', day_number('reviewed.start_date')) }} as own_price
    from {{ review_decisions() }} as decisions
    inner join {{ ref('stg_sellthrough__events') }} as reviewed on decisions.event_id = reviewed.event_id
    inner join catalogue on decisions.stock_id = catalogue.stock_id
)

{% for kind, condition in of_products.items() %}
select {{ finding(
    kind, 'min(source_row)', count='count(*)', example='min_by(stock_id, source_row)', event_id='event_id'
) }}
from products
where {{ condition }}
group by event_id

union all
{% endfor %}
{% for kind, (relation, condition) in of_record.items() %}
select {{ finding(kind, 'min(source_row)', count='count(distinct stock_id)', example='min_by(stock_id, source_row)') }}
from {{ relation }}
where {{ condition }}
having count(*) > 0

union all
{% endfor %}
select {{ finding('full_price_typed', 'source_row', 'new_price') }}
from decisions
where {{ is_same_price('new_price', 'full_price') }} and own_price < full_price

union all

select {{ finding('review_unpublished', count='count(*)', event_id='decisions.event_id') }}
from decisions
inner join runs
    on decisions.event_id = runs.event_id and decisions.start_date = runs.start_date and runs.status = 'upcoming'
left join {{ ref('int_sellthrough__ledger_prices') }} as published
    on runs.run_number = published.run_number and decisions.stock_id = published.stock_id
where
    (decisions.is_rejected and published.price < published.eve_price)
    or not {{ is_same_price('decisions.new_price', 'coalesce(published.price, decisions.full_price)') }}
group by decisions.event_id

union all

select {{ finding('review_lost', count='count(*)', example='min(given.stock_id)', value='given.file_name') }}
from {{ lever_rows('price_reviews') }} as given
inner join runs on given.event_id = runs.event_id and given.run_date = runs.start_date and runs.is_standing
inner join {{ ref('stg_sellthrough__events') }} as events
    on given.event_id = events.event_id and given.plan_stamp != events.plan_stamp and not events.is_past
left join {{ ref('int_sellthrough__ledger_rows') }} as ledger
    on runs.run_number = ledger.run_number and given.stock_id = ledger.stock_id
where
    given.is_decision
    and (ledger.review is null or abs(coalesce(given.new_price, 0) - coalesce(ledger.review_price, 0)) > 1e-6)
group by given.file_name

union all

select {{ finding('review_of_two_minds', 'answers.source_row', example='min(decisions.stock_id)') }}
from {{ ref('int_sellthrough__review_answers') }} as answers
inner join {{ ref('int_sellthrough__catalogue') }} as own on answers.stock_id = own.stock_id
inner join {{ ref('int_sellthrough__catalogue') }} as sizes on own.item_id = sizes.item_id
inner join decisions on answers.event_id = decisions.event_id and sizes.stock_id = decisions.stock_id
where answers.is_by_style and answers.decision = 'ended'
group by answers.source_row

union all

select {{ finding('published_by_location', event_id='ledger.event_id') }}
from {{ ref('int_sellthrough__ledger_prices') }} as ledger
inner join {{ ref('sellthrough__history_gate') }} as grain on not grain.is_by_location
where ledger.location_id is not null and ledger.is_standing and ledger.to_day > ledger.last_day
group by ledger.event_id
