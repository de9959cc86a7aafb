-- Where does the optimiser disagree with Ithax most, in money?
select
    event_id,
    product_id,
    location_id,
    ithax_depth,
    depth,
    (ithax_price - price) * stock_units * exchange_rate as extra_discount,
    reason
from {{ ref('markdown_plan') }}
where depth != ithax_depth
order by abs(extra_discount) desc
limit 50
