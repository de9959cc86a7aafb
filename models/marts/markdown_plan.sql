select
    prices.event_id,
    prices.product_id,
    stock.product_name,
    stock.product_group,
    stock.full_price,
    stock.unit_cost,
    stock.stock_units,
    stock.cover,
    prices.ithax_depth,
    prices.ithax_price,
    prices.depth,
    prices.price,
    prices.arm,
    prices.expected_units,
    prices.units_low,
    prices.units_high,
    prices.expected_profit,
    prices.reason
from {{ ref('sellthrough__prices') }} as prices
inner join {{ ref('int_sellthrough__stock_position') }} as stock on prices.product_id = stock.product_id
where prices.record = 'price'
