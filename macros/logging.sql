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


{# DuckDB's own error names the file and no remedy. A Python model's has this sentence already. #}
{% macro log_full_disk(results) %}
    {% set errors = results | selectattr('status', 'eq', 'error') | map(attribute='message') | join(' ') %}
    {% if modules.re.search('No space left on device|Disk quota exceeded|File too large', errors) %}
        {% do log(
            'The disk is full. Free some space, and run this again. The last plan and the ledger are safe.', info=true
        ) %}
    {% endif %}
{% endmacro %}
