{{ config(post_hook="{{ sellthrough.add_to_record(this) }}") }}

-- In dbt build, a test holds back every model that comes after all that it reads. This one comes after all of them.
-- depends_on: {{ ref('sellthrough__plan_copies') }}, {{ ref('sellthrough__plan_built') }}
-- depends_on: {{ ref('int_sellthrough__export_calendar') }}
{{ verdict(ref('sellthrough__plan_checksum'), []) }}
where {{ runs_every_guard() }}
