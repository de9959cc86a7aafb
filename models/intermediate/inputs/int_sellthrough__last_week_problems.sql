-- Cover rests on the latest sales, so a stray date or a part week there would misplace every product.
with weeks as (
    select
        week_number,
        sum(units) as units
    from {{ ref('int_sellthrough__group_totals') }}
    group by week_number
),

latest as (
    select
        weeks.units,
        {{ date_of_day('7 * weeks.week_number + timeline.week_start_day') }} as week,
        weeks.week_number - lag(weeks.week_number) over (order by weeks.week_number) as gap,
        avg(weeks.units) over (order by weeks.week_number rows between 4 preceding and 1 preceding) as usual_units,
        weeks.week_number = timeline.last_week as is_last
    from weeks
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
)

select
    {{ problem('warning', 'sales', 'week', 'week',
        "'The last week sold ' || cast(round(100 * units / usual_units) as integer) || '% of the usual units'
        || case when gap > 1 then ', after ' || (gap - 1) || ' week(s) with none' else '' end
        || '. If it is incomplete or misdated, cover is too high: remove it, or give daily sales.'", 'null') }}
from latest
where is_last and units < 0.6 * usual_units
