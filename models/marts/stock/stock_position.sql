select
    stock.product_id,
    stock.location_id,
    stock.product_name,
    stock.product_group,
    stock.style_id,
    stock.full_price,
    prices.price as current_price,
    stock.stock_units,
    stock.stock_value,
    stock.weekly_units,
    stock.cover,
    stock.price_zone,
    stock.return_rate,
    stock.department
from {{ ref('int_sellthrough__stock_position') }} as stock
cross join {{ ref('int_sellthrough__timeline') }} as timeline
left join {{ keyed(ref('price_calendar')) }} as prices
    on
        stock.stock_id = prices.stock_id
        and timeline.last_date between prices.from_date and coalesce(prices.to_date, timeline.last_date)
