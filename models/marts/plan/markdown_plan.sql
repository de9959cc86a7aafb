with plan as (
    select
        products.*,
        {% for name in [
            'depth', 'price', 'arm', 'held_by', 'expected_units', 'units_low', 'units_high', 'expected_profit', 'reason'
        ] %}
        prices.{{ name }},
        {% endfor %}
        events.start_date,
        -- A price that stays is no new reduction. Nor is a deeper one, where the law allows for progressive cuts.
        case
            when {{ keeps_prior_price('events', 'prices.price', 'products.carried_price') }}
                then least(products.carried_prior_price, products.full_price)
            else products.prior_price
        end as price_before
    from {{ ref('sellthrough__prices') }} as prices
    inner join {{ ref('int_sellthrough__selection') }} as products
        on prices.event_id = products.event_id and prices.stock_id = products.stock_id
    inner join {{ ref('int_sellthrough__events') }} as events on prices.event_id = events.event_id
    where prices.left_out is null
)

select
    event_id,
    product_id,
    product_name,
    product_group,
    style_id,
    full_price,
    current_price,
    unit_cost,
    stock_units,
    cover,
    ithax_depth,
    ithax_price,
    ithax_held_by,
    depth,
    price,
    price_before as prior_price,
    round(1 - price / price_before, 9) as prior_price_depth,
    arm,
    held_by,
    expected_units,
    units_low,
    units_high,
    expected_profit,
    reason,
    start_date,
    location_id,
    price_zone,
    currency,
    exchange_rate,
    department
from plan
