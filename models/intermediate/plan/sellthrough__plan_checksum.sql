{{ config(materialized='view') }}

select cast(coalesce({{ checksum(plan_columns()) }}, 0) as string) as checksum from {{ ref('markdown_plan') }}
