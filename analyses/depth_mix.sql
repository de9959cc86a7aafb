-- How is each event spread over the ladder?
select
    event_id,
    depth,
    count(*) as count_products,
    sum(full_price * stock_units * exchange_rate) as stock_value,
    sum(expected_profit) as expected_profit
from {{ ref('markdown_plan') }}
group by event_id, depth
order by event_id, depth
