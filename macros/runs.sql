{#
    Whether a published price counts for an event that is being planned. The event's own run that has not started is
    the one that the plan would replace.
#}
{% macro stands_beside(published, event) -%}
    (
        {{ published }}.event_id != {{ event }}.event_id
        or ({{ published }}.has_started and {{ published }}.start_day < {{ event }}.start_day)
    )
{%- endmacro %}


{# The last day on which a plan's prices would hold. #}
{% macro last_price_day(event) -%}
    case
        when {{ event }}.is_permanent then {{ sellthrough.forever() }}
        else {{ event }}.start_day + 7 * {{ event }}.weeks - 1
    end
{%- endmacro %}
