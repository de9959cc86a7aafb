with events as (
    select
        ledger.*,
        {{ day_number('ledger.start_date') }} as start_day,
        {{ day_number('ledger.start_date') }} + 7 * ledger.weeks - 1 as end_day,
        -- Weekly sales that are out of step with the event count where most of the week lies.
        case when calendar.is_weekly then 3 else 0 end as midweek,
        calendar.first_day,
        calendar.last_day,
        -- A shop that is shut at the weekend has all of a week's sales by Friday.
        case
            when calendar.is_weekly then calendar.last_day + 3
            else greatest(calendar.last_day, 7 * calendar.last_week + calendar.week_start_day + 6)
        end as known_until
    from {{ ref('raw_sellthrough__ledger') }} as ledger
    cross join {{ ref('int_sellthrough__calendar') }} as calendar
    where ledger.record = 'event'
)

select
    *,
    case
        when not is_current then 'replaced'
        when start_day > last_day then 'upcoming'
        when end_day > known_until then 'running'
        when start_day < first_day - 3 then 'before_sales'
        else 'finished'
    end as status
from events
