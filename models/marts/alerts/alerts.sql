select
    alert_id,
    severity,
    event_id,
    count_products,
    message,
    is_accepted
from {{ ref('sellthrough__plan_checks') }}
