-- How much stock is not on sale, and why?
select
    event_id,
    reason,
    count(*) as count_products,
    sum(stock_value) as total_value
from {{ ref('left_out_products') }}
where stock_value > 0
group by event_id, reason
order by event_id asc, total_value desc
