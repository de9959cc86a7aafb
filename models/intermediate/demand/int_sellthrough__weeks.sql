-- depends_on: {{ ref('sellthrough__input_gate') }}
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
        sum(checksum) % 68719476736 as checksum
    from {{ ref('int_sellthrough__group_totals') }}
    group by week_number
),

shelves as (
    select
        week_number,
        {{ checksum(['product_id', 'depth']) }} as checksum
    from {{ ref('int_sellthrough__shelf_weeks') }}
    group by week_number
)

select
    cast(numbers.week_number as integer) as week_number,
    {{ date_of_day('7 * numbers.week_number + numbers.week_start_day') }} as week,
    numbers.week_number > numbers.last_week as is_to_plan,
    coalesce(totals.count_rows, 0) as count_rows,
    coalesce(totals.count_prices, 0) as count_prices,
    cast(sum(totals.checksum + coalesce(shelves.checksum, 0)) over (order by numbers.week_number) as string)
        as history_checksum
from numbers
left join totals on numbers.week_number = totals.week_number
left join shelves on numbers.week_number = shelves.week_number
