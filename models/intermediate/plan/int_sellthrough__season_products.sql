with runs as (
    select * from {{ ref('int_sellthrough__published_events') }}
    where has_started
),

first_runs as (
    select
        event_id,
        min({{ week_number('start_day + 3') }}) as first_week
    from runs
    group by event_id
),

-- What is still to clear, and what has sold out or exited since the event's runs began.
listed as (
    select
        event_id,
        stock_id,
        exit_day,
        ithax_depth is not null as is_planned,
        is_sidelined
    from {{ ref('int_sellthrough__selection') }}
    where ithax_depth is not null or is_sidelined

    union all

    select
        ledger.event_id,
        ledger.stock_id,
        {{ day_number('ledger.exit_date') }} as exit_day,
        false as is_planned,
        false as is_sidelined
    from {{ ref('int_sellthrough__ledger_rows') }} as ledger
    inner join runs on ledger.run_number = runs.run_number
    left join {{ ref('int_sellthrough__selection') }} as stocked
        on ledger.event_id = stocked.event_id and ledger.stock_id = stocked.stock_id
    where
        (
            coalesce(ledger.price, ledger.first_units) is not null
            or ledger.is_released
            or ledger.catalogue_arm != 'manual'
        )
        -- One that has left the season with stock, as an excluded one has, counts for nothing.
        and (stocked.stock_id is null or stocked.left_out = 'event_unreachable')
),

members as (
    select
        listed.event_id,
        listed.stock_id,
        max(first_runs.first_week) as first_week,
        max(listed.is_planned) as is_planned,
        max(listed.is_planned or listed.is_sidelined) as has_path,
        coalesce(
            max({{ day_number('products.exit_date') }}),
            max(case when not products.is_replenished then events.exit_day end),
            max(listed.exit_day)
        ) as exit_day
    from listed
    inner join {{ ref('int_sellthrough__events') }} as events
        on listed.event_id = events.event_id and events.objective = 'recovery'
    inner join {{ ref('int_sellthrough__catalogue') }} as products on listed.stock_id = products.stock_id
    left join first_runs on listed.event_id = first_runs.event_id
    group by listed.event_id, listed.stock_id
)

select * from members
where exit_day is not null
