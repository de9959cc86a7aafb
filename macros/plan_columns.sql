{# The columns that markdown_plan and published_plans share. #}
{% macro plan_columns() %}
    {{ return([
        'event_id', 'product_id', 'product_name', 'product_group', 'style_id', 'full_price', 'current_price',
        'unit_cost', 'stock_units', 'cover', 'ithax_depth', 'ithax_price', 'ithax_held_by', 'depth', 'price',
        'prior_price', 'prior_price_depth', 'arm', 'held_by', 'expected_units', 'units_low', 'units_high',
        'expected_profit', 'reason', 'start_date', 'location_id', 'price_zone', 'currency', 'exchange_rate',
        'department',
    ]) }}
{% endmacro %}
