{{ config(materialized='incremental', incremental_strategy='append', full_refresh=false) }}

-- The model only sees to it that the table exists. The macro add_to_record writes the rows.
select
    cast(null as integer) as step_number,
    {% for name in ['step', 'settings', 'versions', 'readings', 'checksum'] %}
    cast(null as string) as {{ name }},
    {% endfor %}
    cast(null as string) as failed_tests
where false
