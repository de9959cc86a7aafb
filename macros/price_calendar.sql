{# The price calendar's arithmetic. Days are numbered by `day_number`, and a span includes both its ends. #}

{# The last day of a span that has no end. #}
{% macro forever() %}2000000{% endmacro %}


{# The date of a span's last day, and null if it has no end. #}
{% macro end_date(day) -%}
    case when {{ day }} < {{ sellthrough.forever() }} then {{ sellthrough.date_of_day(day) }} end
{%- endmacro %}


{# How far back the rules look: the longest min_weeks_between_changes, and a week. #}
{% macro days_remembered() %}189{% endmacro %}


{# A shop's record may log a price this many days after it was due. #}
{% macro days_logged_late() %}7{% endmacro %}


{% macro is_same_price(one, other) -%}
    (abs({{ one }} - {{ other }}) < 1e-6)
{%- endmacro %}


{# Coupons and averaging move a price paid by up to 2% where the shelf price has not moved. #}
{% macro is_clearly_above(price, other) -%}
    ({{ price }} > 1.02 * {{ other }})
{%- endmacro %}


{# How far apart two prices are, as a log. Of two that are equally far from the second, the lower is the nearer. #}
{% macro price_gap(price, other) -%}
    (abs(ln({{ price }} / nullif(greatest({{ other }}, 0), 0)) + 1e-6))
{%- endmacro %}


{# A price paid that is further below the shelf price than this is no longer explained by coupons. #}
{% macro coupon_share() %}0.1{% endmacro %}


{# The shop's own price on a day, from a row with the columns of int_sellthrough__catalogue_prices. #}
{% macro own_price_on(prices, day) -%}
    coalesce(
        case
            when {{ day }} between coalesce({{ prices }}.own_from_day, 0)
                and coalesce({{ prices }}.own_to_day, {{ sellthrough.forever() }})
                then {{ prices }}.own_price
        end,
        {{ prices }}.full_price
    )
{%- endmacro %}


{% macro is_eu_rule(rule) -%}
    coalesce({{ rule }} in ('eu', 'eu_progressive'), false)
{%- endmacro %}


{# Whether a price that follows a markdown of the same event goes on with that one's prior price. #}
{% macro keeps_prior_price(events, price, carried_price) -%}
    (({{ events }}.prior_price_rule = 'eu' and {{ price }} = {{ carried_price }})
    or ({{ events }}.prior_price_rule = 'eu_progressive' and {{ price }} <= {{ carried_price }}))
{%- endmacro %}


{# The kind of a move from one price to the next. #}
{% macro change_of(previous_price, price, full_price) -%}
    case
        when {{ sellthrough.is_same_price(price, previous_price) }} then 'unchanged'
        when {{ price }} > {{ previous_price }} then 'rise'
        when {{ sellthrough.is_clearly_above(full_price, previous_price) }} then 'deeper_cut'
        else 'new_cut'
    end
{%- endmacro %}
