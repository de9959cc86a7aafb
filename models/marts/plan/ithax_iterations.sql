select
    event_id,
    iteration,
    method,
    stock_value,
    stock_depth
from {{ ref('sellthrough__selection') }}
where record = 'iteration'
