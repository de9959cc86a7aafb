-- depends_on: {{ ref('sellthrough__input_gate') }}
with calendar as (
    select * from {{ ref('int_sellthrough__calendar') }}
),

numbers as (
    select
        {{ each_number('least(first_week, last_week + 1)', 'last_week + 1') }} as week_number,
        week_start_day,
        last_week
    from calendar
),

totals as (
    select
        week_number,
        count(units_sold) as count_rows,
        count(selling_price) as count_prices
    from {{ ref('int_sellthrough__weekly_sales') }}
    group by week_number
)

select
    cast(numbers.week_number as integer) as week_number,
    {{ date_of_day('7 * numbers.week_number + numbers.week_start_day') }} as week,
    numbers.week_number > numbers.last_week as is_to_plan,
    coalesce(totals.count_rows, 0) as count_rows,
    coalesce(totals.count_prices, 0) as count_prices
from numbers
left join totals on numbers.week_number = totals.week_number
