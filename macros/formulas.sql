{# The retail formulas, each once. Equation numbers are the paper's. #}

{# Equation 2, in the shop's currency. #}
{% macro stock_value(price='full_price') -%}
    ({{ price }} * stock_units * exchange_rate)
{%- endmacro %}

{# Equation 3, as an aggregate over the products on sale. #}
{% macro stock_depth(price) -%}
    (1 - sum({{ sellthrough.stock_value(price) }}) / nullif(sum({{ sellthrough.stock_value() }}), 0))
{%- endmacro %}

{# Equation 4. Stock that does not sell has infinite cover. #}
{% macro cover(stock_units, weekly_units) -%}
    case
        when {{ stock_units }} <= 0 then 0
        when {{ weekly_units }} > 0 then round({{ stock_units }} / {{ weekly_units }}, 6)
        else cast('inf' as double)
    end
{%- endmacro %}

{# For `cover_weeks: auto`: the units that give a rate of sale to within about a quarter, and the most weeks taken. #}
{% macro telling_units() %}20{% endmacro %}

{% macro longest_cover_weeks() %}26{% endmacro %}

{# Up to this many units in a row of sales may be one customer's. #}
{% macro basket_units() %}3{% endmacro %}

{# Equation 5. #}
{% macro f1(stock_value, target) -%}
    (abs({{ stock_value }} - {{ target }}) / {{ target }})
{%- endmacro %}

{# Equation 6. #}
{% macro f2(stock_depth, target) -%}
    abs({{ stock_depth }} - {{ target }})
{%- endmacro %}

{# The discount that a price amounts to. A price above the full price counts as no discount. #}
{% macro depth_of(price, full_price) -%}
    case
        when {{ price }} >= {{ full_price }} then 0
        when {{ price }} > 0 then floor(1000 * (1 - {{ price }} / {{ full_price }}) + 0.500001) / 1000
    end
{%- endmacro %}

{# The same for a price that a plan lists: finer, never overstated, and below 0 above the full price. #}
{% macro shown_depth(price, full_price) -%}
    floor(1e4 * (1 - {{ price }} / {{ full_price }}) + 1e-6) / 1e4
{%- endmacro %}

{# Whether a week counts as one of a markdown. #}
{% macro is_marked_down(depth='depth') -%}
    ({{ depth }} >= 0.05)
{%- endmacro %}

{# A rough lift, at an elasticity of 2, for weighing weeks before there is a model. #}
{% macro usual_lift(depth) -%}
    power(1 - least({{ depth }}, 0.7), -2)
{%- endmacro %}

{% macro depth_of_usual_lift(lift) -%}
    (1 - power({{ lift }}, -0.5))
{%- endmacro %}

{# The weeks behind an item's rate of sale, where that only weighs it. #}
{% macro rate_weeks() %}{{ return(13) }}{% endmacro %}

{% macro wape(actual, forecast) -%}
    (sum(abs({{ actual }} - {{ forecast }})) / nullif(sum({{ actual }}), 0))
{%- endmacro %}

{# Above 0 where the forecast is too high. #}
{% macro bias(actual, forecast) -%}
    (sum({{ forecast }}) / nullif(sum({{ actual }}), 0) - 1)
{%- endmacro %}

{# A sum whose last digits do not depend on the order of the rows, as those of a float's do. Squares need 32 digits. #}
{% macro exact_sum(value, digits=18) -%}
    cast(sum(cast({{ value }} as decimal({{ digits }}, 6))) as double)
{%- endmacro %}

{% macro date_of_day(day) -%}
    (date '1970-01-05' + cast({{ day }} as integer))
{%- endmacro %}

{% macro week_number(day, week_start_day='week_start_day') -%}
    cast(floor(({{ day }} - {{ week_start_day }}) / 7) as integer)
{%- endmacro %}

{# A stock value target in money, whether it was given so or as a share of the catalogue. #}
{% macro money_target(row, catalogue_value) -%}
    ({{ row }}.stock_value_target * case when {{ row }}.stock_value_target_is_share then {{ catalogue_value }} else 1 end)
{%- endmacro %}

{# The variance of a product's profit, read off the 80% range of its units. #}
{% macro profit_variance(margin, units_low, units_high) -%}
    power({{ margin }} * ({{ units_high }} - {{ units_low }}) / (2 * 1.2816), 2)
{%- endmacro %}

{# Half the 80% range of a total: the products' own errors, and one that they share in proportion to `scale`. #}
{% macro half_range(variance, scale, shared_variance) -%}
    (1.2816 * sqrt({{ variance }} + greatest({{ shared_variance }}, 0) * power({{ scale }}, 2)))
{%- endmacro %}

{% macro into_week(day) -%}
    (({{ day }} + 7 - span.week_start_day) % 7)
{%- endmacro %}

{# An aggregate that changes if any of these values does, whatever the order of the rows. #}
{% macro checksum(values) -%}
    cast(sum({{ sellthrough.row_hash(values) }}) % 68719476736 as bigint)
{%- endmacro %}


{# An event's exit date and salvage serve the products that have none of their own. Its date clears no core line. #}
{% macro exit_day(products, events) -%}
    coalesce({{ products }}.exit_day, case when not {{ products }}.is_replenished then {{ events }}.exit_day end)
{%- endmacro %}


{% macro salvage_value(products, events) -%}
    coalesce({{ products }}.salvage_value, {{ events }}.salvage_share * {{ products }}.full_price, 0)
{%- endmacro %}
