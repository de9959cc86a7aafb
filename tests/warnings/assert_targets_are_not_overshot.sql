{{ config(severity='warn') }}

select
    event_id,
    message
from {{ ref('event_summary') }}
where is_overshot
