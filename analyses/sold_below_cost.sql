-- Which prices lose money on every unit?
select
    event_id,
    product_id,
    location_id,
    price,
    unit_cost,
    expected_profit
from {{ ref('markdown_plan') }}
where price < unit_cost
order by expected_profit
