{% for relation in ['sellthrough__prices', 'sellthrough__sidelined_paths'] %}
select
    event_id,
    stock_id,
    -- With its deliveries. A location's share of a pool goes by the plan, so it need not be its stock_units.
    plan_units + plan_leftover as stock_units,
    {% for scenario in ['plan', 'idle', 'weak', 'strong'] %}
    {% for figure in ['units', 'revenue', 'leftover', 'cash'] %}
    {{ scenario }}_{{ figure }},
    {% endfor %}
    {% endfor %}
    own_variance,
    units_to_come
from {{ ref(relation) }}
where plan_units is not null
{{ 'union all' if not loop.last }}
{% endfor %}
