select
    event_id,
    version,
    is_current,
    published_at,
    start_date,
    weeks,
    stock_value_target,
    stock_depth_target,
    detectable_uplift,
    model_fingerprint,
    settings,
    status,
    is_permanent,
    ended_on,
    accepted_alerts
from {{ ref('int_sellthrough__published_events') }}
