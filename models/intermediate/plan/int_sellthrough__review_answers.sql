{{ config(materialized='view') }}

with events as (
    select * from {{ ref('stg_sellthrough__events') }}
),

products as (
    select * from {{ ref('int_sellthrough__catalogue') }}
),

workbooks as (
    select given.*
    from {{ lever_rows('price_reviews') }} as given
    inner join events on given.event_id = events.event_id and given.plan_stamp = events.plan_stamp
),

levers as (
    select
        lever.input,
        lever.event_id,
        products.item_id
    from {{ ref('raw_sellthrough__levers') }} as lever
    inner join products on {{ lever_names('lever', 'products') }}
    where lever.input in ('overrides', 'exclusions', 'inclusions') and lever.severity is null
),

-- A run is published with its workbook's answers. Until another workbook is of today's plan, they stand in for it.
-- They cannot be edited there, so they give way to a lever that would clash with them.
published as (
    select
        runs.event_id,
        products.stock_id,
        products.product_id,
        products.location_id,
        case
            when ledger.review_answer != 'typed' then ledger.review_answer
            when products.stock_units > 0 and products.full_price = ledger.full_price then 'typed'
            else 'set_aside'
        end as decision,
        ledger.review_price,
        ledger.review_until_date,
        ledger.is_reviewed_by_style
    from {{ ref('int_sellthrough__published_events') }} as runs
    inner join events on runs.event_id = events.event_id and runs.start_date = events.start_date and not events.is_past
    inner join {{ ref('int_sellthrough__ledger_rows') }} as ledger on runs.run_number = ledger.run_number
    inner join products on ledger.stock_id = products.stock_id
    left join levers
        on
            products.item_id = levers.item_id
            and runs.event_id = coalesce(levers.event_id, runs.event_id)
            and not (levers.input = 'inclusions' and ledger.review_answer = 'typed')
    where
        runs.is_standing
        and ledger.review_answer is not null
        and levers.item_id is null
        and runs.event_id not in (select workbooks.event_id from workbooks)
),

-- A no under Reject ends an earlier decision.
answers as (
    select
        event_id,
        stock_id,
        product_id,
        location_id,
        case when is_rejected then 'rejected' when is_decision then 'typed' else 'ended' end as decision,
        new_price,
        until as typed_until_date,
        is_by_style,
        file_name,
        source_row
    from workbooks
    where is_decision or not reject

    union all

    select
        event_id,
        stock_id,
        product_id,
        location_id,
        decision,
        case when decision = 'typed' then review_price end as new_price,
        review_until_date as typed_until_date,
        is_reviewed_by_style as is_by_style,
        'the published review' as file_name,
        null as source_row
    from published
)

select
    *,
    decision in ('rejected', 'set_aside') as is_rejected,
    cast(null as string) as price_zone
from answers
