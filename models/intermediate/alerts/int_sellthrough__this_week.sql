{% set of_product = [
    'stock_id', 'full_price', 'current_price', 'sale_price', 'unit_cost', 'stock_units', 'launch_date', 'exit_date',
    'salvage_value', 'return_rate', 'currency', 'exchange_rate', 'item_id', 'product_group', 'sale_start_date',
    'sale_end_date',
] %}

with parts as (
    select {{ checksum(of_product) }} as checksum from {{ ref('stg_sellthrough__products') }}
    union all
    select {{ checksum(['stock_id', 'day_number', 'units_sold', 'selling_price']) }} as checksum
    from {{ ref('stg_sellthrough__sales') }}
),

today as (
    select cast(coalesce(sum(checksum), 0) as string) as data_version from parts
),

runs as (
    select * from {{ ref('int_sellthrough__published_events') }}
),

-- The data are compared with the latest run that stands. If that run was made from these very data, they are compared
-- with what it was. So a build after publishing raises the same alerts as the build before, under the same ids.
latest as (
    select
        case when runs.data_version = today.data_version then runs.compared_with else runs.file_number end
            as file_number
    from runs
    cross join today
    where runs.is_standing
    order by runs.file_number desc
    limit 1
)

select
    today.data_version,
    timeline.first_day,
    timeline.last_day,
    timeline.is_weekly,
    runs.file_number as published_file_number,
    runs.published_at,
    -- Formats 1 and 2 do not say how far the sales went.
    coalesce({{ day_number('runs.sales_until') }}, runs.start_day - 1) as published_last_day
from today
cross join {{ ref('int_sellthrough__timeline') }} as timeline
left join latest on true
left join runs on latest.file_number = runs.file_number
