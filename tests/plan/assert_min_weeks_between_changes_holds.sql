with prices as (
    {{ ruled_prices() }}
),

earlier as (
    {{ prices_on('events.start_day - 7 * events.min_weeks_between_changes') }}
)

select prices.*
from prices
inner join earlier on prices.event_id = earlier.event_id and prices.stock_id = earlier.stock_id
where
    prices.min_weeks_between_changes > 0
    and abs(earlier.price - prices.eve_price) > 0.02 * prices.full_price
    and abs(prices.price - prices.eve_price) > 0.501 * {{ coin() }}
