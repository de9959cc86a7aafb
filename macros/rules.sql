{# The vars that an events column of the same name overrides. #}
{% macro rule_names() %}
    {{ return(var('sellthrough__rules') | list) }}
{% endmacro %}


{# A rule's var as SQL, in the form that its events column has. sellthrough__settings has checked it by then. #}
{% macro rule_default(name) -%}
    {%- set value = var(name) -%}
    {%- if value is none -%}
        null
    {%- elif name == 'price_endings' and value is iterable -%}
        '{% for ending in value %}{{ '%.4f' % (ending | float) }}{{ ' ' if not loop.last }}{% endfor %}'
    {%- elif value is boolean -%}
        {{ value | lower }}
    {%- elif value is number -%}
        cast({{ value }} as double)
    {%- else -%}
        {{ sellthrough.text_literal(value | string | lower) }}
    {%- endif -%}
{%- endmacro %}


{% macro coin(decimals='price_decimals') -%}
    power(10, -{{ decimals }})
{%- endmacro %}
