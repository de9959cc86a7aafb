{# Writing the record of the build. sellthrough.builds.record reads it. #}

{# A model of this package, for a hook that has no ref to it. #}
{% macro own_relation(name) %}
    {% set node = graph.nodes['model.sellthrough.' ~ name] %}
    {{ return(api.Relation.create(node.database, node.schema, node.alias)) }}
{% endmacro %}


{# SQL that appends a relation's row, if it has one. #}
{% macro add_to_record(step) %}
    {% if execute and not flags.EMPTY %}
        {% set record = sellthrough.own_relation('sellthrough__build_record') %}
        insert into {{ record }}
        select
            (select coalesce(max(step_number), 0) + 1 from {{ record }}),
            step, settings, versions, readings, checksum, failed_tests
        from {{ step }} as finished
    {% endif %}
{% endmacro %}


{# The tests that a plan must pass. An unreachable event has no plan, and holds back no other. #}
{% macro guards() %}
    {{ return(
        graph.nodes.values() | selectattr('resource_type', 'eq', 'test')
        | selectattr('package_name', 'eq', 'sellthrough') | rejectattr('config.severity', 'eq', 'warn')
        | rejectattr('name', 'eq', 'assert_events_are_reachable') | list
    ) }}
{% endmacro %}


{% macro runs_every_guard() %}
    {% if not execute or flags.WHICH != 'build' %}
        {{ return('false') }}
    {% endif %}
    {% set left_out = sellthrough.guards() | rejectattr('unique_id', 'in', selected_resources) | list %}
    {{ return('false' if left_out else 'true') }}
{% endmacro %}


{# The row of the step `tests`, for the plan whose checksum is in a relation. #}
{% macro verdict(checksum, failed) -%}
select
    'tests' as step,
    {%- for name in ['settings', 'versions', 'readings'] %}
    cast(null as string) as {{ name }},
    {%- endfor %}
    checksum,
    '{{ failed | sort | join(', ') }}' as failed_tests
from {{ checksum }} as plan
{%- endmacro %}


{# After any command. One that leaves some of the guards out records nothing, unless one fails. #}
{% macro record_test_verdict(results) %}
    {% if execute and not flags.EMPTY %}
        {% set guards = sellthrough.guards() | map(attribute='name') | list %}
        {% set outcomes = results | selectattr('node.name', 'in', guards) | list %}
        {% set failed = outcomes | selectattr('status', 'in', ['fail', 'error']) | map(attribute='node.name') | list %}
        {% set has_passed = guards and outcomes | selectattr('status', 'eq', 'pass') | list | length == guards | length %}
        {% set record = sellthrough.own_relation('sellthrough__build_record') %}
        {% if (failed or has_passed) and adapter.get_relation(record.database, record.schema, record.identifier) %}
            {% set checksum = "(select '' as checksum)" if failed else sellthrough.own_relation('sellthrough__plan_checksum') %}
            {% do run_query(sellthrough.add_to_record('(' ~ sellthrough.verdict(checksum, failed) ~ ')')) %}
        {% endif %}
    {% endif %}
{% endmacro %}
