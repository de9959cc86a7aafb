{{ config(materialized='view') }}

with parts as (
    select {{ checksum(plan_columns()) }} as checksum from {{ ref('markdown_plan') }}
    union all
    select {{ checksum(['product_id', 'location_id', 'from_date', 'to_date', 'price', 'full_price']) }} as checksum
    from {{ ref('price_calendar') }}
)

select cast(coalesce(sum(checksum), 0) as string) as checksum from parts
