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


{#
    For the tests of the rules: every price that the rules bind, beside its event's settings and its
    product's facts. A path's later weeks count where `with_path` is set. Overrides are not bound.
#}
{% macro ruled_prices(with_path=false) %}
    select
        prices.*,
        {%- for name in sellthrough.rule_names() %}
        events.{{ name }},
        {%- endfor %}
        products.full_price,
        products.unit_cost,
        products.current_price,
        products.weeks_since_change,
        products.weeks_on_sale
    from (
        select event_id, product_id, depth, price, arm from {{ ref('markdown_plan') }}
        union all
        select event_id, product_id, ithax_depth, ithax_price, arm from {{ ref('markdown_plan') }}
        {%- if with_path %}
        union all
        select event_id, product_id, path.depth, path.price, plan.arm
        from {{ ref('markdown_path') }} as path
        inner join {{ ref('markdown_plan') }} as plan using (event_id, product_id)
        {%- endif %}
    ) as prices
    inner join {{ ref('int_sellthrough__events') }} as events on prices.event_id = events.event_id
    inner join {{ ref('int_sellthrough__event_products') }} as products
        on prices.event_id = products.event_id and prices.product_id = products.product_id
    where prices.arm != 'override'
{% endmacro %}


{% macro coin() -%}
    power(10, -{{ var('price_decimals') | int }})
{%- endmacro %}
