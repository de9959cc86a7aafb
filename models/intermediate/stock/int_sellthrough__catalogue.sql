{% set products = ref('stg_sellthrough__products') %}

-- The products, with the full price that they have when no event of ours is showing, and the stock that is believed.
select
    {% for name in [
        'stock_id', 'product_id', 'location_id', 'price_zone', 'item_id', 'size_run_id', 'pool_id', 'currency',
        'exchange_rate', 'product_name', 'product_group', 'style_id', 'unit_cost', 'launch_date',
        'exit_date', 'salvage_value', 'return_rate', 'substitute_set',
    ] + attributes(products) | map(attribute='name') | list %}
    products.{{ name }},
    {% endfor %}
    coalesce(prices.counted_units, products.stock_units) as stock_units,
    prices.full_price
from {{ products }} as products
inner join {{ ref('int_sellthrough__catalogue_prices') }} as prices on products.stock_id = prices.stock_id
