{{ config(materialized=sellthrough.view_if_cheap()) }}
{% set shown = [
    'product_name', 'product_group', 'stock_units', 'depth', 'expected_units', 'expected_profit', 'arm', 'reason',
    'current_price',
] %}

-- The products that each folder's files must set. Those with no price are there to be put back: their markdown
-- ends, or they were in a plan that has been replaced or withdrawn and that may have reached the shop.
with folders as (
    select * from {{ ref('int_sellthrough__export_folders') }}
),

runs as (
    select * from {{ ref('int_sellthrough__published_events') }}
),

ledger as (
    select * from {{ ref('int_sellthrough__ledger_rows') }}
    where price is not null or is_released
),

planned as (
    select
        folders.folder,
        planned.stock_id,
        planned.full_price,
        planned.struck_price,
        {% for name in shown %}
        plan.{{ name }},
        {% endfor %}
        planned.price
    from folders
    inner join {{ ref('int_sellthrough__planned_prices') }} as planned on folders.event_id = planned.event_id
    left join {{ keyed(ref('markdown_plan')) }} as plan
        on planned.event_id = plan.event_id and planned.stock_id = plan.stock_id
    where folders.suffix = '' and folders.run_number is null

    union all

    select
        folders.folder,
        ledger.stock_id,
        ledger.full_price,
        coalesce(shown.struck_price, ledger.struck_price) as struck_price,
        {% for name in shown %}
        ledger.{{ name }},
        {% endfor %}
        ledger.price
    from folders
    inner join ledger on folders.run_number = ledger.run_number
    left join {{ ref('int_sellthrough__evidence_ahead') }} as shown
        on ledger.run_number = shown.run_number and ledger.stock_id = shown.stock_id and shown.source = 'event'
),

owners as (
    select
        folders.folder,
        runs.run_number
    from folders
    inner join runs on folders.event_id = runs.event_id
    where
        folders.run_number = runs.run_number
        or (folders.suffix = 'ended' and runs.is_standing and runs.ended_day is not null)
        or (folders.suffix = 'withdrawn' and runs.fate = 'withdrawn' and runs.start_day >= folders.start_day)
),

touched as (
    select
        folder,
        stock_id
    from planned

    union distinct

    select
        owners.folder,
        ledger.stock_id
    from owners
    inner join runs on owners.run_number = coalesce(runs.heir, runs.run_number)
    inner join ledger on runs.run_number = ledger.run_number
)

select
    touched.folder,
    touched.stock_id,
    {% for name in ['product_id', 'location_id', 'price_zone', 'currency', 'exchange_rate'] %}
    catalogue.{{ name }},
    {% endfor %}
    {% for name in ['item_id', 'style_id', 'department'] %}
    listed.{{ name }},
    {% endfor %}
    markets.price_decimals,
    case
        when planned.price is not null
            then {{ change_of('planned.current_price', 'planned.price', 'planned.full_price') }}
    end as change,
    planned.full_price,
    planned.struck_price,
    planned.price,
    {% for name in shown %}
    planned.{{ name }},
    {% endfor %}
    case
        when planned.struck_price = planned.full_price then planned.depth
        when planned.price < planned.struck_price
            then floor(100 * (1 - planned.price / planned.struck_price) + 1e-9) / 100
        else 0
    end as shown_depth
from touched
inner join {{ ref('int_sellthrough__catalogue_prices') }} as catalogue on touched.stock_id = catalogue.stock_id
left join {{ ref('int_sellthrough__catalogue') }} as listed on touched.stock_id = listed.stock_id
left join {{ ref('int_sellthrough__markets') }} as markets on catalogue.location_id = markets.location_id
left join planned on touched.folder = planned.folder and touched.stock_id = planned.stock_id
