{% set weekdays = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'] %}

with days as (
    select
        day_number,
        count(*) as count_rows
    from {{ ref('stg_sellthrough__sales') }}
    where units_sold is not null
    group by day_number
),

span as (
    select
        min(day_number) as first_day,
        max(day_number) as last_day,
        count(distinct day_number % 7) = 1 as is_weekly,
        case
            when count(distinct day_number % 7) = 1 then min(day_number % 7)
            else {{ weekdays.index(var('week_starts_on')) if var('week_starts_on') in weekdays else 0 }}
        end as week_start_day
    from days
)

select
    is_weekly,
    week_start_day,
    first_day,
    last_day + case when is_weekly then 6 else 0 end as last_day,
    {{ week_number('first_day') }} as first_week,
    {{ week_number('last_day') }} as last_week
from span
