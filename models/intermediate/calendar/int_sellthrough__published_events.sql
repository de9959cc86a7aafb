with runs as (
    select
        ledger.*,
        ledger.fate = 'standing' as is_standing,
        ledger.stock_value_target is null or ledger.stock_depth_target is null as is_open,
        -- It was planned from these very products and sales, so they cannot show its prices.
        coalesce(ledger.data_version = timeline.data_version, false) as is_of_this_week,
        -- Formats 1 and 2 do not say how far the sales went.
        coalesce(ledger.sales_until, ledger.start_date - 1) as last_sales_date,
        ledger.holdout_share > 0 and ledger.holdout_share < 1 as has_holdout,
        {{ day_number('ledger.start_date') }} as start_day,
        {{ day_number('ledger.start_date') }} + 7 * ledger.weeks - 1 as planned_end_day,
        {{ day_number('ledger.ended_on') }} - 1 as ended_day,
        -- Weekly sales that are out of step with the event count where most of the week lies.
        case when timeline.is_weekly then 3 else 0 end as midweek,
        timeline.is_weekly,
        timeline.week_start_day,
        timeline.first_day,
        timeline.last_day,
        -- A shop that is shut at the weekend has all of a week's sales by Friday.
        case
            when timeline.is_weekly then timeline.last_day + 3
            else greatest(timeline.last_day, 7 * timeline.last_week + timeline.week_start_day + 6)
        end as known_until
    from {{ ref('raw_sellthrough__ledger') }} as ledger
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    where ledger.action = 'publish'
),

spans as (
    select
        *,
        is_standing and (start_day <= last_day or has_started_by_clock) as has_started,
        is_standing and version = max(version) over (partition by event_id, fate) as is_current,
        least(case when is_permanent then {{ forever() }} else planned_end_day end, ended_day) as last_price_day,
        -- The history heeds an end only once the sales have passed it, so that a withdrawal leaves it as it is.
        least(
            case when is_permanent then {{ forever() }} else planned_end_day end,
            case when ended_day < last_day then ended_day end
        ) as known_price_day,
        -- A run is measured until the next one takes over.
        least(planned_end_day, ended_day, lead(start_day) over (partition by event_id, fate order by start_day) - 1)
            as end_day,
        -- Alerts compare the data with the latest run that stands, or with what that run was compared with if it is of
        -- this week. So a build after publishing raises the same alerts as the build before. No entry has the number
        -- -1000, though the demo's lie just below 1.
        file_number = max_by(
            case when is_of_this_week then coalesce(compared_with, -1000) else file_number end,
            case when is_standing then file_number end
        ) over () as is_last_published
    from runs
),

neighbours as (
    select
        *,
        max(case when has_holdout then last_price_day end) over earlier as held_until,
        max(case when not has_holdout then last_price_day end) over earlier as unheld_until
    from spans
    window earlier as (partition by event_id, fate order by start_day rows between unbounded preceding and 1 preceding)
),

linked as (
    select
        *,
        {{ goes_on('held_until', 'true', 'start_day', 'has_holdout') }}
        or {{ goes_on('unheld_until', 'false', 'start_day', 'has_holdout') }} as goes_on
    from neighbours
)

select
    *,
    case
        when is_standing
            then max(case when not coalesce(goes_on, false) then start_day end) over so_far
    end as trial_start_day,
    case
        when not is_standing then fate
        when not has_started then 'upcoming'
        when end_day > known_until or start_day > last_day then 'running'
        when start_day < first_day - 3 then 'before_sales'
        when is_weekly and {{ week_number('end_day - 3') }} = {{ week_number('start_day - 4') }} then 'too_short'
        else 'finished'
    end as status
from linked
window so_far as (partition by event_id, fate order by start_day)
