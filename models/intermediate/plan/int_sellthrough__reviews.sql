-- depends_on: {{ ref('input_problems') }}
with events as (
    select * from {{ ref('stg_sellthrough__events') }}
),

products as (
    select * from {{ ref('int_sellthrough__catalogue') }}
),

-- A no under Reject ends an earlier decision.
answers as (
    select
        given.event_id,
        given.stock_id,
        products.item_id,
        case when given.is_rejected then 'rejected' when given.is_decision then 'typed' else 'ended' end as decision,
        given.new_price,
        products.full_price,
        products.unit_cost,
        given.until as typed_until_date,
        coalesce(given.until, events.start_date + {{ [7 * var('review_weeks') | int - 1, 0] | max }}) as until_date,
        given.is_by_style
    from {{ lever_rows('price_reviews') }} as given
    inner join events on given.event_id = events.event_id and given.plan_stamp = events.plan_stamp
    inner join products on given.stock_id = products.stock_id
    where given.is_decision or not given.reject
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

workbooks as (
    select distinct plan_stamp from {{ lever_rows('price_reviews') }} as given
),

-- Each run is published with all the decisions that are in force, so the last one has them all. That may be this very
-- run, unless a workbook of today's plan speaks for it.
last_runs as (
    select
        runs.event_id,
        max_by(runs.run_number, runs.start_day) as run_number,
        max(runs.start_date = events.start_date) as is_this_run
    from {{ ref('int_sellthrough__published_events') }} as runs
    inner join events on runs.event_id = events.event_id
    left join workbooks on events.plan_stamp = workbooks.plan_stamp
    where
        runs.is_standing
        and runs.start_date <= events.start_date
        and (runs.start_date < events.start_date or workbooks.plan_stamp is null)
    group by runs.event_id
),

published as (
    select
        last_runs.event_id,
        ledger.stock_id,
        products.item_id,
        ledger.review as decision,
        ledger.review_price as new_price,
        ledger.full_price,
        ledger.unit_cost,
        case when last_runs.is_this_run then ledger.review_until_date end as typed_until_date,
        ledger.review_until_date as until_date,
        false as is_by_style,
        true as is_published,
        last_runs.is_this_run
    from last_runs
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
    select
        *,
        false as is_published,
        true as is_this_run
    from answers

    union all

    select * from published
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
