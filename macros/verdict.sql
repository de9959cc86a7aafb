{#
    After a run, record whether the plan passed the tests that guard it, for `sellthrough publish`.
    A run that leaves some of them out records nothing, unless one fails.
#}
{% macro record_test_verdict(results) %}
    {% if execute %}
        {% set guards = graph.nodes.values() | selectattr('resource_type', 'eq', 'test')
            | selectattr('package_name', 'eq', 'sellthrough') | rejectattr('config.severity', 'eq', 'warn')
            | map(attribute='name') | reject('eq', 'assert_events_are_reachable') | list %}
        {% set outcomes = results | selectattr('node.name', 'in', guards) | list %}
        {% set failed = outcomes | selectattr('status', 'in', ['fail', 'error']) | map(attribute='node.name') | list %}
        {% set view = graph.nodes['model.sellthrough.sellthrough__plan_checksum'] %}
        {% set checksum = api.Relation.create(view.database, view.schema, view.alias) %}
        {% set verdict = checksum.incorporate(path={'identifier': 'sellthrough__test_verdict'}) %}
        {% set has_passed = outcomes | selectattr('status', 'eq', 'pass') | list | length == guards | length %}
        {% if failed or (has_passed and guards) %}
            {% do run_query('drop table if exists ' ~ verdict) %}
            {% do run_query(
                'create table ' ~ verdict ~ " as select '" ~ failed | sort | join(', ') ~ "' as failed, "
                ~ ("'' as checksum" if failed else 'checksum from ' ~ checksum)
            ) %}
        {% endif %}
    {% endif %}
{% endmacro %}
