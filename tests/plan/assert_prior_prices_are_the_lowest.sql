select plan.*
from {{ ref('markdown_plan') }} as plan
inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
left join {{ ref('int_sellthrough__recent_prices') }} as prices
    on plan.product_id = prices.product_id and prices.last_day >= {{ day_number('events.start_date') }} - 30
where plan.prior_price is null or plan.prior_price > prices.lowest_price or plan.prior_price > plan.current_price
