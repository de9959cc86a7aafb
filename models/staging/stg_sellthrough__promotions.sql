-- depends_on: {{ ref('sellthrough__history_gate') }}
select
    promotion_id,
    {{ day_number('start_date') }} as start_day,
    {{ day_number('end_date') }} as end_day,
    depth,
    product_group,
    coalesce(on_markdowns, 'stacks') as on_markdowns,
    traffic,
    source_row
from {{ ref('raw_sellthrough__promotions') }}
where severity is null
