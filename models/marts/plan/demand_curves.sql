select
    event_id,
    product_id,
    depth,
    expected_units
from {{ ref('sellthrough__prices') }}
where record = 'curve'
