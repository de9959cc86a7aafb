{{ config(materialized='view') }}

select
    summary.*,
    events.holdout_share,
    events.ended_on,
    {% for name in rule_names() if name != 'holdout_by' %}
    events.{{ name }},
    {% endfor %}
    {{ date_of_day('events.exit_day') }} as exit_date,
    case when given.stock_value_target_is_share then given.stock_value_target end as stock_value_share,
    timeline.last_date as sales_until,
    timeline.first_date as sales_from,
    timeline.data_version,
    checks.compared_with,
    shop.currency,
    demand_model.fingerprint as model_fingerprint
from {{ ref('event_summary') }} as summary
inner join {{ ref('int_sellthrough__events') }} as events on summary.event_id = events.event_id
inner join {{ ref('stg_sellthrough__events') }} as given on summary.event_id = given.event_id
cross join {{ home_market() }} as shop
cross join {{ ref('int_sellthrough__timeline') }} as timeline
cross join {{ ref('sellthrough__input_checks') }} as checks
cross join {{ ref('demand_model') }} as demand_model
