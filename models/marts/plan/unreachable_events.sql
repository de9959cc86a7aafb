{{ config(post_hook="{{ sellthrough.log_missed_targets(ref('event_summary')) }}") }}

select
    event_id,
    message
from {{ ref('event_summary') }}
where status = 'unreachable'
