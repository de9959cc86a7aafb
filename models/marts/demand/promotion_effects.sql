select
    promotion_id,
    {{ date_of_day('start_day') }} as start_date,
    {{ date_of_day('end_day') }} as end_date,
    product_group,
    depth,
    on_markdowns,
    traffic,
    traffic_source,
    strength
from {{ ref('sellthrough__promotions') }}
