{{ config(materialized='view') }}

select
    summary.*,
    events.holdout_share,
    {% for name in rule_names() if name != 'holdout_by' %}
    events.{{ name }},
    {% endfor %}
    demand_model.fingerprint as model_fingerprint
from {{ ref('event_summary') }} as summary
inner join {{ ref('int_sellthrough__events') }} as events on summary.event_id = events.event_id
cross join {{ ref('demand_model') }} as demand_model
