{% set recent_days = 28 %}

with offers as (
    select
        prices.stock_id,
        prices.location_id,
        prices.day_number,
        prices.price,
        count(*) as count_lines
    from {{ ref('int_sellthrough__location_prices') }} as prices
    inner join {{ ref('int_sellthrough__timeline') }} as timeline
        on prices.day_number > timeline.last_day - {{ recent_days }}
    group by prices.stock_id, prices.location_id, prices.day_number, prices.price
),

latest as (
    select
        *,
        row_number() over (
            partition by stock_id, location_id order by day_number desc, count_lines desc, price desc
        ) as recency
    from offers
),

-- A catalogue that gives the lowest of them as the current price has settled the matter.
split as (
    select latest.stock_id
    from latest
    inner join {{ ref('stg_sellthrough__products') }} as products on latest.stock_id = products.stock_id
    where latest.recency = 1
    group by latest.stock_id
    having min(latest.price) < (1 - {{ coupon_share() }}) * least(max(latest.price), min(products.current_price))
)

select
    {{ problem('warning', 'sales', 'product_id', 'min(stock_id)',
        "count(*) || ' product(s), of which this is one, were last sold at very different prices in different locations. '
        || 'The rules take one price for the chain, so a plan may raise it somewhere. Give products a row per location, '
        || 'or the lowest as current_price. If the regular prices differ, give sales a full_price.'", 'null') }}
from split
having count(*) > 0
