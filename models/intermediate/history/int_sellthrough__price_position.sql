with prices as (
    select * from {{ ref('int_sellthrough__recent_prices') }}
),

latest as (
    select
        product_id,
        max_by(lowest_price, first_day) as price
    from prices
    group by product_id
),

today as (
    select
        products.*,
        coalesce(products.current_price, least(coalesce(latest.price, products.full_price), products.full_price))
            as price_now
    from {{ ref('stg_sellthrough__products') }} as products
    left join latest on products.product_id = latest.product_id
    where products.stock_units > 0
),

-- A point either way is noise from coupons and averaging, and no change of price.
other_prices as (
    select
        prices.product_id,
        max(prices.last_day) as last_day
    from prices
    inner join today on prices.product_id = today.product_id
    where
        today.price_now
        not between prices.lowest_price - 0.01 * today.full_price and prices.highest_price + 0.01 * today.full_price
    group by prices.product_id
),

-- The change fell between the last sale at another price and the next sale. The later is the safe side.
changes as (
    select
        other_prices.product_id,
        min(prices.first_day) as first_day
    from other_prices
    left join prices on other_prices.product_id = prices.product_id and other_prices.last_day < prices.first_day
    group by other_prices.product_id
)

select
    today.product_id,
    today.price_now as current_price,
    case when changes.product_id is not null then coalesce(changes.first_day, calendar.last_day + 1) end as change_day
from today
cross join {{ ref('int_sellthrough__calendar') }} as calendar
left join changes on today.product_id = changes.product_id
