{# The vars that an events column of the same name overrides. #}
{% macro rule_names() %}
    {{ return([
        'min_margin', 'tax_rate', 'price_endings', 'no_price_rises', 'max_depth_step', 'min_weeks_between_changes',
        'min_weeks_on_sale', 'min_stock_units', 'markdown_budget', 'prior_price_rule', 'sell_through_target',
        'exploration_share', 'manual_share',
    ]) }}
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
