{# All SQL that differs between engines. Every model is written once, on top of these. #}

{% macro text_literal(text) -%}
    {{ return(adapter.dispatch('text_literal', 'sellthrough')(text)) }}
{%- endmacro %}

{% macro default__text_literal(text) -%}
    '{{ text | replace("'", "''") }}'
{%- endmacro %}

{% macro spark__text_literal(text) -%}
    '{{ text | replace('\\', '\\\\') | replace("'", "\\'") | replace('$', '\\u0024') }}'
{%- endmacro %}


{# Days since Monday 5 January 1970, so that the number modulo 7 is the weekday. #}
{% macro day_number(date) -%}
    {{ return(adapter.dispatch('day_number', 'sellthrough')(date)) }}
{%- endmacro %}

{% macro default__day_number(date) -%}
    cast({{ date }} - date '1970-01-05' as integer)
{%- endmacro %}

{% macro spark__day_number(date) -%}
    datediff({{ date }}, date '1970-01-05')
{%- endmacro %}


{# The latest value that is not null, within a window. #}
{% macro last_known(value, window) -%}
    {{ return(adapter.dispatch('last_known', 'sellthrough')(value, window)) }}
{%- endmacro %}

{% macro default__last_known(value, window) -%}
    last_value({{ value }} ignore nulls) over {{ window }}
{%- endmacro %}

{% macro spark__last_known(value, window) -%}
    last_value({{ value }}) ignore nulls over {{ window }}
{%- endmacro %}


{# A value that sorts by the first of these, and where that ties by the next. #}
{% macro in_order(values) -%}
    {{ 'row' if target.type == 'duckdb' else 'struct' }}({{ values | join(', ') }})
{%- endmacro %}


{# One row for each whole number from low to high, as an expression in a select list. #}
{% macro each_number(low, high) -%}
    {{ return(adapter.dispatch('each_number', 'sellthrough')(low, high)) }}
{%- endmacro %}

{% macro default__each_number(low, high) -%}
    unnest(generate_series({{ low }}, {{ high }}))
{%- endmacro %}

{% macro spark__each_number(low, high) -%}
    explode(sequence({{ low }}, {{ high }}))
{%- endmacro %}


{# One row for each element of a list, as an expression in a select list. #}
{% macro each_of(list) -%}
    {{ return(adapter.dispatch('each_of', 'sellthrough')(list)) }}
{%- endmacro %}

{% macro default__each_of(list) -%}
    unnest({{ list }})
{%- endmacro %}

{% macro spark__each_of(list) -%}
    explode({{ list }})
{%- endmacro %}


{# An element of a list, counted from 1. Null beyond its end. #}
{% macro element(list, position) -%}
    {{ return(adapter.dispatch('element', 'sellthrough')(list, position)) }}
{%- endmacro %}

{% macro default__element(list, position) -%}
    list_extract({{ list }}, {{ position }})
{%- endmacro %}

{% macro spark__element(list, position) -%}
    try_element_at({{ list }}, {{ position }})
{%- endmacro %}


{# A whole number below 2^36 that changes if any of these values does. #}
{% macro row_hash(values) -%}
    {{ return(adapter.dispatch('row_hash', 'sellthrough')(values | join(', '))) }}
{%- endmacro %}

{% macro default__row_hash(values) -%}
    cast(hash(hash({{ values }}), 0) >> 28 as bigint)
{%- endmacro %}

{% macro spark__row_hash(values) -%}
    shiftrightunsigned(xxhash64({{ values }}), 28)
{%- endmacro %}


{# A number in [0, 1) that depends on the text alone, and is the same on every engine. #}
{% macro draw(text) -%}
    ({{ adapter.dispatch('from_hex', 'sellthrough')('substr(md5(' ~ text ~ '), 1, 8)') }} / 4294967296)
{%- endmacro %}

{% macro default__from_hex(digits) -%}
    cast('0x' || {{ digits }} as bigint)
{%- endmacro %}

{% macro spark__from_hex(digits) -%}
    cast(conv({{ digits }}, 16, 10) as bigint)
{%- endmacro %}


{# Spark copies a view's query into each place that reads it, and takes many minutes to plan views of views. #}
{% macro view_if_cheap() %}
    {{ return('view' if target.type == 'duckdb' else 'table') }}
{% endmacro %}


{# The weeks of sales whose features one query may make. DuckDB holds several copies of them at once. #}
{% macro batch_rows() %}
    {{ return(3000000 if target.type == 'duckdb' else 10 ** 15) }}
{% endmacro %}


{#
    A model's table as the last build left it, if it may be reused and has this column. dbt-spark's own adapter drops a
    table before it builds the new one.
#}
{% macro earlier_build(name, column) %}
    {% if execute and not flags.FULL_REFRESH and target.type != 'spark' %}
        {% set node = graph.nodes['model.sellthrough.' ~ name] %}
        {% set relation = adapter.get_relation(node.database, node.schema, node.alias) %}
        {% if relation and column in adapter.get_columns_in_relation(relation) | map(attribute='name') %}
            {{ return(relation) }}
        {% endif %}
    {% endif %}
    {{ return(none) }}
{% endmacro %}
