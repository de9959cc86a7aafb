select
    prices.event_id,
    prices.product_id,
    stock.product_name,
    stock.product_group,
    stock.style_id,
    stock.full_price,
    stock.current_price,
    stock.unit_cost,
    stock.stock_units,
    stock.cover,
    prices.ithax_depth,
    prices.ithax_price,
    prices.ithax_held_by,
    prices.depth,
    prices.price,
    stock.prior_price,
    round(1 - prices.price / stock.prior_price, 9) as prior_price_depth,
    prices.arm,
    prices.held_by,
    prices.expected_units,
    prices.units_low,
    prices.units_high,
    prices.expected_profit,
    prices.reason
from {{ ref('sellthrough__prices') }} as prices
inner join {{ ref('int_sellthrough__event_products') }} as stock
    on prices.event_id = stock.event_id and prices.product_id = stock.product_id
where prices.record = 'price'
