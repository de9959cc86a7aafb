{{ config(materialized=sellthrough.view_if_cheap()) }}

-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
with steps as (
    select
        event_id,
        stock_id,
        product_id,
        location_id,
        {{ each_of('path') }} as step
    from {{ ref('sellthrough__prices') }}
)

select
    steps.event_id,
    steps.stock_id,
    steps.product_id,
    steps.location_id,
    {{ date_of_day('events.start_day + 7 * steps.step.week_of_event') }} as week,
    {% for name in [
        'depth', 'price', 'expected_units', 'stock_left', 'expected_cash', 'idle_units', 'idle_stock_left', 'idle_price'
    ] %}
    steps.step.{{ name }},
    {% endfor %}
    steps.step.is_last_week
from steps
inner join {{ ref('int_sellthrough__events') }} as events on steps.event_id = events.event_id
