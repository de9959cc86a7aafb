{# Writing the record of the build. sellthrough.builds.record reads it. #}

{# A model of this package, for a hook that has no ref to it. #}
{% macro own_relation(name) %}
    {% set node = graph.nodes['model.sellthrough.' ~ name] %}
    {{ return(api.Relation.create(node.database, node.schema, node.alias)) }}
{% endmacro %}


{% macro gate_relations() %}
    {% set names = {} %}
    {% for name, model in {
        'products': 'raw_sellthrough__products', 'sales': 'raw_sellthrough__sales', 'prices': 'raw_sellthrough__prices',
        'locations': 'raw_sellthrough__locations', 'listing': 'raw_sellthrough__listing',
        'receipts': 'raw_sellthrough__receipts', 'promotions': 'raw_sellthrough__promotions',
        'levers': 'raw_sellthrough__levers', 'events': 'stg_sellthrough__events',
        'requests': 'int_sellthrough__requests', 'price_conflicts': 'int_sellthrough__price_conflicts',
        'input_checks': 'sellthrough__input_checks', 'input_problems': 'input_problems',
    }.items() if execute %}
        {% do names.update({name: sellthrough.own_relation(model) | string}) %}
    {% endfor %}
    {{ return(tojson(names)) }}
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


{# For the last model of the plan. The gate has noted what the plan is made from. #}
{% macro record_plan() %}
    {{ sellthrough.add_to_record(sellthrough.own_relation('sellthrough__plan_gate')) if execute }}
{% endmacro %}


{# The tests whose failure holds a plan back. An unreachable event has no plan, and holds back no other. #}
{% macro blocking_tests() %}
    {{ return(
        graph.nodes.values() | selectattr('resource_type', 'eq', 'test')
        | selectattr('package_name', 'eq', 'sellthrough') | rejectattr('config.severity', 'eq', 'warn')
        | rejectattr('name', 'eq', 'assert_events_are_reachable') | list
    ) }}
{% endmacro %}


{# Those of them that every plan must have passed. The others test the grain of a table. #}
{% macro guards() %}
    {{ return(sellthrough.blocking_tests() | rejectattr('test_metadata', 'defined') | list) }}
{% endmacro %}


{% macro runs_every_guard() %}
    {{ return(
        execute and flags.WHICH == 'build'
        and not sellthrough.guards() | rejectattr('unique_id', 'in', selected_resources) | list
    ) }}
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


{# For a model that comes after all the guards, which dbt build skips if one of them fails. #}
{% macro record_guards_passed() %}
    {% if sellthrough.runs_every_guard() or sellthrough.retries_every_guard() %}
        {{ sellthrough.add_to_record('(' ~ sellthrough.verdict(this, []) ~ ')') }}
    {% endif %}
{% endmacro %}


{# After any command. One that leaves some of the guards out records nothing, unless a test fails. #}
{% macro record_test_verdict(results) %}
    {% if execute and not flags.EMPTY %}
        {% set blocking = sellthrough.blocking_tests() | map(attribute='unique_id') | list %}
        {% set guards = sellthrough.guards() | map(attribute='unique_id') | list %}
        {% set outcomes = results | selectattr('node.unique_id', 'in', blocking) | list %}
        {% set failed = outcomes | selectattr('status', 'in', ['fail', 'error']) | map(attribute='node.name') | list %}
        {% set passed = outcomes | selectattr('status', 'eq', 'pass') | map(attribute='node.unique_id') | list %}
        {% set has_passed = guards and not guards | reject('in', passed) | list %}
        {% set record = sellthrough.own_relation('sellthrough__build_record') %}
        {% set checksum = sellthrough.own_relation('sellthrough__plan_checksum') %}
        {% if failed and load_relation(record) %}
            {% do run_query(sellthrough.add_to_record('(' ~ sellthrough.verdict("(select '' as checksum)", failed) ~ ')')) %}
        {% elif has_passed and load_relation(checksum) %}
            {% do run_query(sellthrough.add_to_record('(' ~ sellthrough.verdict(checksum, []) ~ ')')) %}
        {% endif %}
    {% endif %}
{% endmacro %}
