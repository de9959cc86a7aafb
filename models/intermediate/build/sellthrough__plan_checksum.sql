{{ config(
    materialized='view',
    pre_hook="{{ sellthrough.stop_a_retry_with_other_vars() }}",
    post_hook="{{ sellthrough.record_guards_passed() }}"
) }}

-- In dbt build, a test holds back every model that comes after all that it reads. This one comes after every guard.
-- depends_on: {{ ref('alerts') }}, {{ ref('demand_curves') }}, {{ ref('group_summary') }}, {{ ref('ithax_bands') }}
-- depends_on: {{ ref('stock_position') }}, {{ ref('markdown_path') }}, {{ ref('int_sellthrough__export_calendar') }}
with parts as (
    select {{ checksum(plan_columns()) }} as checksum from {{ ref('markdown_plan') }}
    union all
    select {{ checksum(['product_id', 'location_id', 'from_date', 'to_date', 'price', 'full_price']) }} as checksum
    from {{ ref('price_calendar') }}
)

select cast(coalesce(sum(checksum), 0) as string) as checksum from parts
