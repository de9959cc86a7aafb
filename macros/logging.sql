{% macro log_unreachable_events(events) %}
    {% if execute %}
        {% for row in run_query('select event_id, message from ' ~ events ~ ' order by event_id') %}
            {% do log('Event ' ~ row[0] ~ ' has no plan. ' ~ row[1], info=true) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
