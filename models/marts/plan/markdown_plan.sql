with plan as (
    select
        prices.*,
        stock.product_name,
        stock.product_group,
        stock.style_id,
        stock.full_price,
        stock.current_price,
        stock.unit_cost as stock_unit_cost,
        stock.stock_units as stock_on_hand,
        stock.cover,
        events.start_date,
        -- A price that stays is no new reduction. Nor is a deeper one, where the law allows for progressive cuts.
        case
            when
                (events.prior_price_rule = 'eu' and prices.price = stock.carried_price)
                or (events.prior_price_rule = 'eu_progressive' and prices.price <= stock.carried_price)
                then least(stock.carried_prior_price, stock.full_price)
            else stock.prior_price
        end as prior_price
    from {{ ref('sellthrough__prices') }} as prices
    inner join {{ ref('int_sellthrough__event_products') }} as stock
        on prices.event_id = stock.event_id and prices.product_id = stock.product_id
    inner join {{ ref('int_sellthrough__events') }} as events on prices.event_id = events.event_id
    where prices.record = 'price'
)

select
    event_id,
    product_id,
    product_name,
    product_group,
    style_id,
    full_price,
    current_price,
    stock_unit_cost as unit_cost,
    stock_on_hand as stock_units,
    cover,
    ithax_depth,
    ithax_price,
    ithax_held_by,
    depth,
    price,
    prior_price,
    round(1 - price / prior_price, 9) as prior_price_depth,
    arm,
    held_by,
    expected_units,
    units_low,
    units_high,
    expected_profit,
    reason,
    start_date
from plan
