with first_runs as (
    select
        event_id,
        min({{ week_number('start_day + 3') }}) as first_week
    from {{ ref('int_sellthrough__published_events') }}
    where has_started
    group by event_id
),

-- What is still to clear, and what has sold out or exited since the event's runs began.
members as (
    select
        event_id,
        stock_id,
        ithax_depth is not null as is_planned,
        is_sidelined
    from {{ ref('int_sellthrough__selection') }}
    where (ithax_depth is not null or is_sidelined) and exit_day is not null

    union all

    select
        ledger.event_id,
        ledger.stock_id,
        false as is_planned,
        false as is_sidelined
    from {{ ref('int_sellthrough__ledger_rows') }} as ledger
    inner join {{ ref('int_sellthrough__published_events') }} as runs on ledger.run_number = runs.run_number
    where runs.has_started and (ledger.price is not null or ledger.is_released or ledger.catalogue_arm is not null)
)

select
    members.event_id,
    members.stock_id,
    max(first_runs.first_week) as first_week,
    max(members.is_planned) as is_planned,
    max(members.is_planned or members.is_sidelined) as has_path
from members
inner join {{ ref('int_sellthrough__events') }} as events
    on members.event_id = events.event_id and events.objective = 'recovery' and not events.is_past
left join first_runs on members.event_id = first_runs.event_id
group by members.event_id, members.stock_id
