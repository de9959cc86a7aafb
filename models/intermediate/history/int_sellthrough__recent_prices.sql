-- It waits for training, which leaves a core free, rather than compete with the steps before that.
-- depends_on: {{ ref('int_sellthrough__training_features') }}
-- The last 27 weeks' prices, at the finest grain given. A weekly price stands for all seven days.
select
    sales.product_id,
    sales.day_number as first_day,
    max(sales.day_number + case when calendar.is_weekly then 6 else 0 end) as last_day,
    min(sales.selling_price) as lowest_price,
    max(sales.selling_price) as highest_price
from {{ ref('stg_sellthrough__sales') }} as sales
cross join {{ ref('int_sellthrough__calendar') }} as calendar
where sales.day_number > calendar.last_day - 7 * 27 and sales.units_sold >= 0 and sales.selling_price is not null
group by sales.product_id, sales.day_number
