{# `dbt retry` runs what the last command has left undone. stg_sellthrough__vars says how that command was run. #}

{# In a retry, dbt tells the macros of no selection. #}
{% macro is_retry() %}
    {{ return(execute and not selected_resources and not flags.EMPTY) }}
{% endmacro %}


{% macro vars_hash() %}
    {% set values = [] %}
    {% for name in var('sellthrough__settings') | list + sellthrough.rule_names() %}
        {% do values.append(var(name)) %}
    {% endfor %}
    {{ return(local_md5(toyaml(values, sort_keys=true))) }}
{% endmacro %}


{% macro selection_hash() %}
    {% set values = [flags.WHICH] %}
    {% for name in ['select', 'exclude', 'selector', 'resource_types', 'exclude_resource_types', 'indirect_selection'] %}
        {% do values.append(invocation_args_dict.get(name) or none) %}
    {% endfor %}
    {{ return(local_md5(tojson(values))) }}
{% endmacro %}


{% macro as_first_run(column) %}
    {% set rows = run_query('select ' ~ column ~ ' from ' ~ sellthrough.own_relation('stg_sellthrough__vars')) %}
    {{ return(rows[0][0]) }}
{% endmacro %}


{% macro retries_every_guard() %}
    {{ return(sellthrough.is_retry() and sellthrough.as_first_run('testing_selection') == sellthrough.selection_hash()) }}
{% endmacro %}


{# The models that are done have used the old vars, so the plan would follow some of each. #}
{% macro stop_a_retry_with_other_vars() %}
    {% if sellthrough.is_retry() and sellthrough.as_first_run('vars_hash') != sellthrough.vars_hash() %}
        {{ exceptions.raise_compiler_error('The vars have changed since the command that is retried. Run dbt build.') }}
    {% endif %}
{% endmacro %}
