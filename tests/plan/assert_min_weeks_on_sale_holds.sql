with prices as (
    {{ ruled_prices() }}
),

bound as (
    select * from prices
    where min_weeks_on_sale > 0
),

first_sales as (
    select
        products.product_id,
        min(sales.day_number) as first_day
    from {{ ref('stg_sellthrough__sales') }} as sales
    inner join {{ ref('stg_sellthrough__products') }} as products on sales.stock_id = products.stock_id
    where sales.units_sold is not null and products.product_id in (select bound.product_id from bound)
    group by products.product_id
)

select bound.*
from bound
cross join {{ ref('int_sellthrough__timeline') }} as timeline
left join first_sales on bound.product_id = first_sales.product_id
where
    bound.start_day - 7 * bound.min_weeks_on_sale < case
        when bound.launch_date is not null then {{ day_number('bound.launch_date') }}
        when first_sales.first_day is null then timeline.last_day + 1
        when first_sales.first_day >= timeline.first_day + 7 then first_sales.first_day
    end
