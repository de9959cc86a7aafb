{{ config(materialized='view') }}

select
    *,
    full_price as struck_price,
    depth as shown_depth
from {{ ref('markdown_plan') }}
