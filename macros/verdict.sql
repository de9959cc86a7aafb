{# The tests that a plan must pass. An unreachable event has no plan, and holds back no other. #}
{% macro guards() %}
    {{ return(
        graph.nodes.values() | selectattr('resource_type', 'eq', 'test')
        | selectattr('package_name', 'eq', 'sellthrough') | rejectattr('config.severity', 'eq', 'warn')
        | rejectattr('name', 'eq', 'assert_events_are_reachable') | list
    ) }}
{% endmacro %}


{#
    As SQL, for the model that follows all the guards. Either this build has just run them, or an earlier command
    did and the plan has not been made again since.
#}
{% macro has_passed_its_tests() %}
    {% set checksum = ref('sellthrough__plan_checksum') %}
    {% if not execute %}
        {{ return('false') }}
    {% endif %}
    {% set skipped = sellthrough.guards() | rejectattr('unique_id', 'in', selected_resources) | list %}
    {% if flags.WHICH == 'build' and not skipped %}
        {{ return('true') }}
    {% endif %}
    {% set verdict = adapter.get_relation(checksum.database, checksum.schema, 'sellthrough__test_verdict') %}
    {% if not verdict or 'model.sellthrough.markdown_plan' in selected_resources %}
        {{ return('false') }}
    {% endif %}
    {{ return('(select count(*) > 0 from ' ~ verdict ~ ' inner join ' ~ checksum ~ ' using (checksum))') }}
{% endmacro %}


{#
    After a run, record whether the plan passed the tests that guard it, for `sellthrough publish`.
    A run that leaves some of them out records nothing, unless one fails.
#}
{% macro record_test_verdict(results) %}
    {% if execute %}
        {% set guards = sellthrough.guards() | map(attribute='name') | list %}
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
