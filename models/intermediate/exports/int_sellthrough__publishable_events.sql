{{ config(materialized='view') }}

select
    summary.*,
    events.holdout_share,
    {% for name in rule_names() if name != 'holdout_by' %}
    events.{{ name }},
    {% endfor %}
    {{ date_of_day('events.exit_day') }} as exit_date,
    case when given.stock_value_target_is_share then given.stock_value_target end as stock_value_share,
    {{ date_of_day('this_week.last_day') }} as sales_until,
    {{ date_of_day('this_week.first_day') }} as sales_from,
    this_week.data_version,
    this_week.published_file_number as compared_with,
    case when shop.is_known then shop.currency end as currency,
    demand_model.fingerprint as model_fingerprint
from {{ ref('event_summary') }} as summary
inner join {{ ref('int_sellthrough__events') }} as events on summary.event_id = events.event_id
inner join {{ ref('stg_sellthrough__events') }} as given on summary.event_id = given.event_id
cross join {{ ref('int_sellthrough__currency') }} as shop
cross join {{ ref('int_sellthrough__this_week') }} as this_week
cross join {{ ref('demand_model') }} as demand_model
