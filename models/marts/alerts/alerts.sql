-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
{% set columns = ['alert_id', 'severity', 'event_id', 'count_products', 'message', 'is_accepted'] %}

with of_inputs as (
    select {{ each_of('alerts') }} as alert from {{ ref('sellthrough__input_checks') }}
)

select
    {% for name in columns[:-1] %}
    of_inputs.alert.{{ name }},
    {% endfor %}
    of_inputs.alert.is_accepted
from of_inputs

union all

select {{ columns | join(', ') }} from {{ ref('sellthrough__plan_checks') }}
