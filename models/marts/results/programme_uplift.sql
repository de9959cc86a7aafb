select
    arm,
    versus,
    metric,
    events,
    events_left_out,
    verdict,
    uplift_of_means,
    means_low,
    means_high,
    gain,
    gain_low,
    gain_high,
    more_events
from {{ ref('sellthrough__uplift') }}
where event_id is null
