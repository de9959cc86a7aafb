{{ config(post_hook="{{ sellthrough.add_to_record(this) }}") }}

-- depends_on: {{ ref('event_summary') }}
select
    'plan' as step,
    *,
    cast(null as string) as checksum,
    cast(null as string) as failed_tests
from {{ ref('int_sellthrough__build_state') }}
