-- depends_on: {{ ref('input_problems') }}
{% set days_more = [7 * var('review_weeks') | int - 1, 0] | max %}

with events as (
    select * from {{ ref('stg_sellthrough__events') }}
),

products as (
    select * from {{ ref('int_sellthrough__catalogue') }}
),

answers as (
    select
        given.event_id,
        given.stock_id,
        products.item_id,
        given.decision,
        given.new_price,
        products.full_price,
        products.unit_cost,
        nullif(given.typed_until_date, events.start_date + {{ days_more }}) as typed_until_date,
        coalesce(given.typed_until_date, events.start_date + {{ days_more }}) as until_date,
        given.is_by_style,
        false as is_earlier
    from {{ ref('int_sellthrough__review_answers') }} as given
    inner join events on given.event_id = events.event_id
    inner join products on given.stock_id = products.stock_id
),

-- Anything that is asked of an item now takes the place of an earlier decision. A typed price outranks an inclusion.
asked as (
    select
        event_id,
        item_id,
        false as is_inclusion
    from answers

    union all

    select
        event_id,
        item_id,
        lever = 'inclusions' as is_inclusion
    from {{ ref('int_sellthrough__requests') }}
),

-- Each run is published with all the decisions that are in force, so the last one has them all.
earlier as (
    select
        last_runs.event_id,
        ledger.stock_id,
        products.item_id,
        ledger.review as decision,
        ledger.review_price as new_price,
        ledger.full_price,
        ledger.unit_cost,
        null as typed_until_date,
        ledger.review_until_date as until_date,
        false as is_by_style,
        true as is_earlier
    from {{ last_runs() }} as last_runs
    inner join events on last_runs.event_id = events.event_id
    inner join {{ ref('int_sellthrough__ledger_rows') }} as ledger on last_runs.run_number = ledger.run_number
    inner join products on ledger.stock_id = products.stock_id
    left join asked
        on
            last_runs.event_id = asked.event_id
            and products.item_id = asked.item_id
            and not (asked.is_inclusion and ledger.review = 'typed')
    where ledger.review_until_date >= events.start_date and asked.item_id is null
),

in_force as (
    select * from answers
    union all
    select * from earlier
),

-- Both tabs of a workbook may have an answer for one product. If those clash, the build has stopped by now.
ranked as (
    select
        *,
        row_number() over (
            partition by event_id, stock_id order by decision = 'ended' asc, until_date desc, is_by_style asc
        ) as precedence
    from in_force
)

select * from ranked
where precedence = 1
