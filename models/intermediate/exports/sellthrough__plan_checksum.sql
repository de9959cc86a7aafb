{{ config(materialized='view') }}

select {{ checksum(plan_columns()) }} as checksum from {{ ref('markdown_plan') }}
