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

-- What the features take from elsewhere than the week's own sales.
other_checksums as (
    {% for name, columns in [
        ('shelf_weeks', ['stock_id', 'source', 'depth']),
        ('unseen_prices', ['item_id', 'depth']),
        ('drawn_prices', ['stock_id', 'stratum', 'lot', 'depth']),
    ] %}
    select
        week_number,
        {{ checksum(columns) }} as checksum
    from {{ ref('int_sellthrough__' ~ name) }}
    group by week_number
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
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
    coalesce(totals.count_rows, 0) as count_rows,
    coalesce(totals.count_prices, 0) as count_prices,
    cast(sum(totals.checksum + coalesce(others.checksum, 0)) over (order by numbers.week_number) as string)
        as history_checksum
from numbers
left join totals on numbers.week_number = totals.week_number
left join others on numbers.week_number = others.week_number
