{# A week is low if most of those around it, on both sides, sold so many times as much and at least so many units. #}
{% set near_weeks, low_factor, least_units, least_weeks = 16, 2.5, 30, 3 %}

with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

numbers as (
    select
        {{ each_number('least(first_week, last_week + 1)', 'last_week + 1') }} as week_number,
        week_start_day,
        last_week
    from timeline
),

totals as (
    select
        week_number,
        cast(sum(count_rows) as bigint) as count_rows,
        cast(sum(count_prices) as bigint) as count_prices,
        {{ exact_sum('units') }} as units,
        {{ exact_sum('units / ' ~ usual_lift('coalesce(depth_step, 0) / 20')) }} as plain_units,
        sum(checksum) % 68719476736 as checksum
    from {{ ref('int_sellthrough__group_totals') }}
    group by week_number
),

-- A week that sold more by its discounts counts without the lift that they have beyond this week's.
low_sides as (
    select
        own.week_number,
        others.week_number < own.week_number as is_fall
    from totals as own
    inner join totals as others on abs(others.week_number - own.week_number) between 1 and {{ near_weeks }}
    group by own.week_number, others.week_number < own.week_number
    having
        count(case
            when
                least(others.units, others.plain_units * coalesce(own.units / nullif(own.plain_units, 0), 1))
                > greatest({{ low_factor }} * own.units, {{ least_units }})
                then 1
        end) >= greatest(count(*) / 2, {{ least_weeks }})
),

slump_starts as (
    select own.week_number
    from low_sides as own
    left join low_sides as earlier on own.week_number = earlier.week_number + 1 and earlier.is_fall
    where own.is_fall and earlier.week_number is null
),

low_weeks as (
    select
        low_sides.week_number,
        max(slump_starts.week_number) as first_week
    from low_sides
    inner join slump_starts on low_sides.week_number >= slump_starts.week_number
    group by low_sides.week_number
    having min(low_sides.is_fall) != max(low_sides.is_fall)
),

-- One year's slump is no season, and says nothing of any product. One that began in another year too is a season.
outages as (
    select own.week_number
    from low_weeks as own
    left join slump_starts as others on abs(others.week_number - own.first_week) between 51 and 53
    where others.week_number is null
),

-- What the features take from elsewhere than the week's own sales.
other_checksums as (
    {% for name, columns in [
        ('shelf_weeks', ['stock_id', 'source', 'depth']),
        ('unseen_prices', ['item_id', 'depth']),
        ('promotion_weeks', ['product_group']),
        ('stock_gains', ['stock_id', 'received_units']),
        ('drawn_prices', ['stock_id', 'stratum', 'lot', 'depth']),
    ] %}
    select
        week_number,
        {{ checksum(columns) }} as checksum
    from {{ ref('int_sellthrough__' ~ name) }}
    group by week_number
    union all
    {% endfor %}
    select
        week_number,
        1 as checksum
    from outages
),

others as (
    select
        week_number,
        sum(checksum) as checksum
    from other_checksums
    group by week_number
)

select
    cast(numbers.week_number as integer) as week_number,
    {{ date_of_day('7 * numbers.week_number + numbers.week_start_day') }} as week,
    numbers.week_number > numbers.last_week as is_to_plan,
    outages.week_number is not null as is_outage,
    coalesce(totals.count_rows, 0) as count_rows,
    coalesce(totals.count_prices, 0) as count_prices,
    cast(sum(totals.checksum + coalesce(others.checksum, 0)) over (order by numbers.week_number) as string)
        as history_checksum
from numbers
left join totals on numbers.week_number = totals.week_number
left join others on numbers.week_number = others.week_number
left join outages on numbers.week_number = outages.week_number
