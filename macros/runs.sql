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
        when {{ event }}.ended_on is not null then {{ sellthrough.day_number(event ~ '.ended_on') }} - 1
        when {{ event }}.is_permanent then {{ sellthrough.forever() }}
        else {{ event }}.start_day + 7 * {{ event }}.weeks - 1
    end
{%- endmacro %}


{#
    Whether a run is of the same sale, and so the same trial, as earlier ones: their prices last into it, or end on its
    eve while the holdout stays on, or stays off.
#}
{% macro goes_on(priced_until, had_holdout, start_day, has_holdout) -%}
    ({{ priced_until }} >= {{ start_day }} or ({{ priced_until }} = {{ start_day }} - 1 and {{ had_holdout }} = {{ has_holdout }}))
{%- endmacro %}


{#
    The sales of each of `spans`, from four weeks before its from_day to its to_day. They are the raw ones, because a
    product that has since left the catalogue still counts. A span with no locations was of all those in the shop's
    own currency.
#}
{% macro sales_during(spans, key) -%}
    select
        {%- for name in key %}
        spans.{{ name }},
        {%- endfor %}
        {{ sellthrough.day_number('given.week') }} as day_sold,
        given.units_sold,
        given.selling_price,
        given.shelf_price,
        {{ sellthrough.stock_id('given.product_id', 'case when spans.is_by_location then given.location_id end') }}
            as stock_id
    from {{ ref('raw_sellthrough__sales') }} as given
    inner join {{ spans }} as spans
        on {{ sellthrough.day_number('given.week') }} between spans.from_day - 28 and spans.to_day
    left join {{ ref('stg_sellthrough__locations') }} as locations on given.location_id = locations.location_id
    where spans.is_by_location or coalesce(locations.exchange_rate, 1) = 1
{%- endmacro %}


{# For each event, the latest published run that comes before the one to be planned, as a subquery. #}
{% macro last_runs() -%}
    (
        select runs.event_id, max_by(runs.run_number, runs.start_day) as run_number
        from {{ ref('int_sellthrough__published_events') }} as runs
        inner join {{ ref('stg_sellthrough__events') }} as planned
            on runs.event_id = planned.event_id and runs.start_date < planned.start_date
        where runs.is_standing
        group by runs.event_id
    )
{%- endmacro %}
