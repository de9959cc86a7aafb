select * from {{ ref('int_sellthrough__features') }}
where is_to_plan
