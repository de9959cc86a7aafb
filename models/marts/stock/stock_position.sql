-- depends_on: {{ ref('sellthrough__input_gate') }}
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
    stock.price_zone
from {{ ref('int_sellthrough__stock_position') }} as stock
cross join {{ ref('int_sellthrough__timeline') }} as timeline
left join {{ ref('int_sellthrough__price_spans') }} as prices
    on stock.stock_id = prices.stock_id and timeline.last_day between prices.from_day and prices.to_day
