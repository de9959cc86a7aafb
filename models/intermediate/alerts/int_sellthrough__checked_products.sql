-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
with listed as (
    select {{ each_of('products') }} as checked from {{ ref('sellthrough__input_checks') }}
)

select
    {% for name in [
        'stock_id', 'product_id', 'location_id', 'currency', 'exchange_rate', 'full_price', 'own_price', 'own_from_day',
        'own_to_day', 'unit_cost', 'salvage_value', 'return_rate', 'exit_day', 'stock_units', 'month_units',
        'year_units', 'month_price', 'counted_units', 'doubted_price', 'is_uncounted', 'is_price_replaced',
    ] %}
    listed.checked.{{ name }},
    {% endfor %}
    listed.checked.is_held
from listed
