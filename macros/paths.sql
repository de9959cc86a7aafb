{# One row per event, product and week of its path, from the lists in sellthrough__prices, as a subquery. #}
{% macro path_weeks() -%}
    (
        select
            steps.event_id,
            steps.stock_id,
            steps.product_id,
            steps.location_id,
            {{ sellthrough.date_of_day('events.start_day + 7 * steps.step.week_of_event') }} as week,
            {%- for name in [
                'depth', 'price', 'expected_units', 'stock_left', 'expected_cash', 'idle_units', 'idle_stock_left',
                'idle_price',
            ] %}
            steps.step.{{ name }},
            {%- endfor %}
            steps.step.is_last_week
        from (
            select event_id, stock_id, product_id, location_id, {{ sellthrough.each_of('path') }} as step
            from {{ ref('sellthrough__prices') }}
        ) as steps
        inner join {{ ref('int_sellthrough__events') }} as events on steps.event_id = events.event_id
    )
{%- endmacro %}


{# Summed over a path's weeks. A location's share of a pool goes by the plan, so it need not be its stock_units. #}
{% macro stock_at_start(paths, products) -%}
    {{ paths }}.expected_units * (1 - {{ products }}.return_rate)
    + case when {{ paths }}.is_last_week then {{ paths }}.stock_left else 0 end
{%- endmacro %}
