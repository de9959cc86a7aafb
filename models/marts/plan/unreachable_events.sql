{{ config(post_hook="{{ sellthrough.log_unreachable_events(this) }}") }}

select
    event_id,
    message
from {{ ref('event_summary') }}
where status = 'unreachable'
