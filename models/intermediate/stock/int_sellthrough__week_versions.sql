{{ config(materialized='view') }}
{% set raw = ref('raw_sellthrough__sales') %}
{% set of_line = [
    'product_id', 'location_id', 'week', 'units_sold', 'selling_price', 'shelf_price', 'full_price', 'opening_stock'
] + attributes(raw) | map(attribute='name') | list %}

-- The lines are the raw ones, so that a product that leaves the catalogue changes no week.
with days as (
    select
        {{ day_number('week') }} as day_number,
        {{ checksum(of_line) }} as checksum
    from {{ raw }}
    where severity is null and week is not null
    group by week
),

parts as (
    select
        {{ week_number('days.day_number', 'timeline.week_start_day') }} as week_number,
        days.checksum
    from days
    cross join {{ ref('int_sellthrough__timeline') }} as timeline

    union all

    select
        week_number,
        {{ checksum(['stock_id', 'selling_price', 'shelf_price', 'full_price', 'opening_stock', 'count_locations']) }}
            as checksum
    from {{ ref('int_sellthrough__chain_weeks') }}
    group by week_number
)

select
    parts.week_number,
    {{ checksum([
        'parts.checksum', 'grain.is_by_location', 'timeline.week_start_day',
        'parts.week_number between timeline.first_week and timeline.last_week', definition_of_model('stg_sellthrough__sales'),
    ]) }} as version
from parts
cross join {{ ref('stg_sellthrough__grain') }} as grain
cross join {{ ref('int_sellthrough__timeline') }} as timeline
group by parts.week_number
