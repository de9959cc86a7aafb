{# The limits of `wape_threshold: auto`. docs/method.md gives the reasons. #}

{# The scored rows that make a cell well known. #}
{% macro enough_observations() -%}
    {{ return(20 if var('min_observations') == 'auto' else var('min_observations') | int) }}
{%- endmacro %}

{# The groups share a curve, and the gate pools their bias. So a few rows will do at a depth that is forecast well. #}
{% macro is_seen_enough(in_cell, at_depth) -%}
    {%- set enough = sellthrough.enough_observations() -%}
    (
        {{ in_cell }} >= {{ enough }}
        {%- if var('min_observations') == 'auto' and var('wape_threshold') == 'auto' %}
        or ({{ in_cell }} >= {{ enough // 4 }} and {{ at_depth }} >= {{ 2 * enough }})
        {%- endif %}
    )
{%- endmacro %}

{# How far off a perfect forecast would be from a Poisson count. Its median is 0 for a mean well under one. #}
{% macro count_noise(expected_units) -%}
    least({{ expected_units }}, 0.8 * sqrt({{ expected_units }}))
{%- endmacro %}

{# The paper's threshold, on what is left of WAPE once count noise is taken out. #}
{% macro is_error_bearable(wape, noise_wape) -%}
    ({{ wape }} - ({{ noise_wape }}) <= 0.55)
{%- endmacro %}

{# The log of forecast over sold units, which may be 0.3 and twice its standard error. #}
{% macro is_level_bearable(log_bias, standard_error) -%}
    (abs({{ log_bias }}) <= 0.3 + 2 * {{ standard_error }})
{%- endmacro %}

{# A deeper cut has a larger lift, of which the same error is a smaller part. #}
{% macro is_lift_bearable(lift_bias, depth) -%}
    (abs(ln(1 + {{ lift_bias }})) <= 0.08 + 0.35 * {{ depth }})
{%- endmacro %}

{# Half a unit on each side keeps it finite. #}
{% macro log_bias(units_sold, expected_units) -%}
    ln(({{ expected_units }} + 0.5) / ({{ units_sold }} + 0.5))
{%- endmacro %}

{% macro log_bias_error(units_sold, expected_units, squared_error) -%}
    (sqrt({{ squared_error }} + 1) / (greatest({{ units_sold }}, {{ expected_units }}) + 1))
{%- endmacro %}

{# The window is fixed, so that one event's ladder cannot change another event's region. #}
{% macro is_near_rung(depth, rung) -%}
    ({{ depth }} - {{ rung }} between -0.0255 and 0.0245)
{%- endmacro %}
