{% set weekdays = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'] %}
{% set first_weekday = var('week_starts_on') | lower %}
{% set of_product = [
    'stock_id', 'full_price', 'current_price', 'sale_price', 'unit_cost', 'stock_units', 'launch_date', 'exit_date',
    'salvage_value', 'return_rate', 'currency', 'exchange_rate', 'item_id', 'product_group', 'sale_start_date',
    'sale_end_date',
] %}

with days as (
    select
        day_number,
        sum(abs(units_sold)) as units,
        {{ checksum(['stock_id', 'day_number', 'units_sold', 'selling_price']) }} as checksum
    from {{ ref('stg_sellthrough__sales') }}
    where units_sold is not null
    group by day_number
),

span as (
    select
        min(day_number) as first_day,
        max(day_number) as last_day,
        sum(checksum) as checksum,
        count(distinct day_number % 7) = 1 as is_weekly,
        case
            when count(distinct day_number % 7) = 1 then min(day_number % 7)
            else {{ weekdays.index(first_weekday) if first_weekday in weekdays else 0 }}
        end as week_start_day
    from days
),

-- A shop that never trades at the weekend has a whole week by Friday.
edges as (
    select
        sum(case when {{ into_week('days.day_number') }} < {{ into_week('span.first_day') }} then days.units end)
        > 0.02 * sum(days.units) as is_first_week_short,
        sum(case when {{ into_week('days.day_number') }} > {{ into_week('span.last_day') }} then days.units end)
        > 0.02 * sum(days.units) as is_last_week_short
    from days
    cross join span
),

weeks as (
    select
        span.*,
        coalesce(edges.is_first_week_short, false) as is_first_week_short,
        coalesce(edges.is_last_week_short, false) as is_last_week_short
    from span
    cross join edges
)

-- first_week and last_week are the whole weeks, which alone train the model. data_version changes with the products
-- and the sales, and catalogue_checksum with the prices and the stock.
select
    is_weekly,
    week_start_day,
    first_day,
    last_day + case when is_weekly then 6 else 0 end as last_day,
    {{ date_of_day('first_day') }} as first_date,
    {{ date_of_day('last_day + case when is_weekly then 6 else 0 end') }} as last_date,
    cast(checksum + (select {{ checksum(of_product) }} from {{ ref('stg_sellthrough__products') }}) as string)
        as data_version,
    (
        select {{ checksum(['stock_id', 'full_price', 'current_price', 'sale_price', 'stock_units']) }}
        from {{ ref('stg_sellthrough__products') }}
    ) as catalogue_checksum,
    is_last_week_short,
    {{ week_number('first_day') }} + cast(is_first_week_short as integer) as first_week,
    {{ week_number('last_day') }} - cast(is_last_week_short as integer) as last_week
from weeks
