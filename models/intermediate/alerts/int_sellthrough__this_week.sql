{% set of_product = [
    'stock_id', 'full_price', 'current_price', 'sale_price', 'unit_cost', 'stock_units', 'launch_date', 'exit_date',
    'salvage_value', 'return_rate', 'currency', 'exchange_rate', 'item_id', 'product_group',
] %}

-- This week's data are compared with the last published week that had other data. So a build after publishing raises
-- the same alerts as the build before, under the same ids.
with parts as (
    select {{ checksum(of_product) }} as checksum from {{ ref('stg_sellthrough__products') }}
    union all
    select {{ checksum(['stock_id', 'day_number', 'units_sold', 'selling_price']) }} as checksum
    from {{ ref('stg_sellthrough__sales') }}
),

today as (
    select cast(coalesce(sum(checksum), 0) as string) as data_version from parts
),

last_published as (
    select
        max(runs.file_number) as file_number,
        max_by(runs.published_at, runs.file_number) as published_at,
        -- Formats 1 and 2 do not say how far the sales went.
        max_by(coalesce({{ day_number('runs.sales_until') }}, runs.start_day - 1), runs.file_number) as last_day
    from {{ ref('int_sellthrough__published_events') }} as runs
    inner join today on coalesce(runs.data_version, '') != today.data_version
    where runs.is_standing
)

select
    today.data_version,
    timeline.first_day,
    timeline.last_day,
    timeline.is_weekly,
    last_published.file_number as published_file_number,
    last_published.published_at,
    last_published.last_day as published_last_day
from today
cross join last_published
cross join {{ ref('int_sellthrough__timeline') }} as timeline
