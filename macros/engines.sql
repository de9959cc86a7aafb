{# All SQL that differs between engines. Every model is written once, on top of these. #}

{% macro text_literal(text) -%}
    {{ return(adapter.dispatch('text_literal', 'sellthrough')(text)) }}
{%- endmacro %}

{% macro default__text_literal(text) -%}
    '{{ text | replace("'", "''") }}'
{%- endmacro %}


{# Days since Monday 5 January 1970, so that the number modulo 7 is the weekday. #}
{% macro day_number(date) -%}
    {{ return(adapter.dispatch('day_number', 'sellthrough')(date)) }}
{%- endmacro %}

{% macro default__day_number(date) -%}
    cast({{ date }} - date '1970-01-05' as integer)
{%- endmacro %}


{% macro date_of_day(day) -%}
    {{ return(adapter.dispatch('date_of_day', 'sellthrough')(day)) }}
{%- endmacro %}

{% macro default__date_of_day(day) -%}
    (date '1970-01-05' + cast({{ day }} as integer))
{%- endmacro %}


{# The latest value that is not null, within a window. #}
{% macro last_known(value, window) -%}
    {{ return(adapter.dispatch('last_known', 'sellthrough')(value, window)) }}
{%- endmacro %}

{% macro default__last_known(value, window) -%}
    last_value({{ value }} ignore nulls) over {{ window }}
{%- endmacro %}


{# One row for each whole number from low to high, as an expression in a select list. #}
{% macro each_number(low, high) -%}
    {{ return(adapter.dispatch('each_number', 'sellthrough')(low, high)) }}
{%- endmacro %}

{% macro default__each_number(low, high) -%}
    unnest(generate_series({{ low }}, {{ high }}))
{%- endmacro %}


{# An aggregate that changes if any of these values does, whatever the order of the rows. #}
{% macro checksum(values) -%}
    {{ return(adapter.dispatch('checksum', 'sellthrough')(values | join(', '))) }}
{%- endmacro %}

{% macro default__checksum(values) -%}
    cast(coalesce(sum(hash({{ values }})), 0) as string)
{%- endmacro %}
