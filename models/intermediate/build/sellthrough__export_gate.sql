{{ config(tags='exports') }}

-- In dbt build, a test holds back every model that comes after all that it reads. This one comes after all of them.
-- depends_on: {{ ref('sellthrough__plan_copies') }}, {{ ref('sellthrough__plan_checksum') }}
select {{ has_passed_its_tests() }} as has_passed
