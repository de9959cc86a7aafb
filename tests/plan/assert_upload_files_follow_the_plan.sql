-- Where the models behind the upload files are tables, a partial build could leave them behind the plan.
with events as (
    select
        events.event_id,
        events.start_day,
        {{ last_price_day('events') }} as last_price_day
    from {{ ref('int_sellthrough__events') }} as events
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    where
        events.start_day > timeline.last_day
        and events.event_id not in (select runs.event_id from {{ ref('int_sellthrough__published_events') }} as runs)
),

planned as (
    select
        plan.event_id,
        plan.stock_id,
        plan.price,
        events.start_day,
        events.last_price_day
    from {{ keyed(ref('markdown_plan')) }} as plan
    inner join events on plan.event_id = events.event_id
),

uploaded as (
    select
        calendar.event_id,
        calendar.stock_id,
        min_by(calendar.price, calendar.from_date) as price,
        {{ day_number('min(calendar.from_date)') }} as start_day,
        max(coalesce({{ day_number('calendar.uncut_to_date') }}, {{ forever() }})) as last_price_day
    from {{ ref('int_sellthrough__export_calendar') }} as calendar
    inner join events on calendar.event_id = events.event_id and calendar.folder = ' ' || events.event_id
    -- A sold-out location follows its zone.
    where
        calendar.stock_id not in (
            select products.stock_id from {{ ref('int_sellthrough__catalogue') }} as products
            where products.location_id is not null and products.stock_units = 0
        )
    group by calendar.event_id, calendar.stock_id
)

select
    coalesce(planned.event_id, uploaded.event_id) as event_id,
    coalesce(planned.stock_id, uploaded.stock_id) as stock_id,
    planned.price as planned_price,
    uploaded.price as uploaded_price
from planned
full join uploaded on planned.event_id = uploaded.event_id and planned.stock_id = uploaded.stock_id
where
    not coalesce(
        {{ is_same_price('planned.price', 'uploaded.price') }}
        and planned.start_day = uploaded.start_day
        and planned.last_price_day = uploaded.last_price_day,
        false
    )
