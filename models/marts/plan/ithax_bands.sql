select
    event_id,
    ithax_depth as depth,
    min(cover) as min_cover,
    max(cover) as max_cover,
    count(distinct product_id) as count_products,
    sum({{ stock_value() }}) as stock_value
from {{ ref('markdown_plan') }}
where ithax_depth > 0 and arm not in ('inclusion', 'override', 'exploration') and ithax_held_by is null
group by event_id, ithax_depth
