{# One row per event, product and week of its path, as a subquery. `with_sidelined` adds those that can get no cut now. #}
{% macro path_weeks(with_sidelined=false) -%}
    (
        select
            steps.event_id,
            steps.stock_id,
            steps.product_id,
            steps.location_id,
            {{ sellthrough.date_of_day('events.start_day + 7 * steps.step.week_of_event') }} as week,
            {%- for name in [
                'depth', 'price', 'expected_units', 'stock_left', 'expected_cash', 'idle_units', 'idle_stock_left',
                'idle_price', 'price_paid', 'idle_price_paid',
            ] %}
            steps.step.{{ name }},
            {%- endfor %}
            steps.step.is_last_week
        from (
            {%- for relation in [ref('sellthrough__prices')] + ([ref('sellthrough__sidelined_paths')] if with_sidelined else []) %}
            select event_id, stock_id, product_id, location_id, {{ sellthrough.each_of('path') }} as step
            from {{ relation }}
            {{ 'union all' if not loop.last }}
            {%- endfor %}
        ) as steps
        inner join {{ ref('int_sellthrough__events') }} as events on steps.event_id = events.event_id
    )
{%- endmacro %}
