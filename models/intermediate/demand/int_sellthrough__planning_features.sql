select * from {{ ref('int_sellthrough__scoring_features') }}
where is_to_plan
