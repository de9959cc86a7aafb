{% macro log_missed_targets(summary) %}
    {% if execute %}
        {% for row in run_query(
            "select event_id, is_overshot, message from " ~ summary
            ~ " where status = 'unreachable' or is_overshot order by event_id"
        ) %}
            {% do log('Event ' ~ row[0] ~ (': ' if row[1] else ' has no plan. ') ~ row[2], info=true) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
