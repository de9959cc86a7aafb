-- The catalogue gives a product one full price. A location that usually has another, in the same weeks as the one that
-- is nearest to the catalogue's, has its prices scaled to that one's. A change that all make together scales nothing.
with weeks as (
    select
        sales.stock_id,
        sales.location_id,
        {{ week_number('sales.day_number', 'timeline.week_start_day') }} as week_number,
        max(sales.full_price) as full_price,
        max(products.full_price) as listed_full_price
    from {{ ref('int_sellthrough__location_sales') }} as sales
    inner join {{ ref('stg_sellthrough__products') }} as products on sales.stock_id = products.stock_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    where sales.full_price is not null
    group by sales.stock_id, sales.location_id, {{ week_number('sales.day_number', 'timeline.week_start_day') }}
),

compared as (
    select
        stock_id,
        location_id,
        week_number,
        min_by(full_price, {{ price_gap('full_price', 'listed_full_price') }}) over same_week / full_price as scale,
        count(*) over same_week as count_locations
    from weeks
    window same_week as (partition by stock_id, week_number)
),

votes as (
    select
        stock_id,
        location_id,
        scale,
        count(*) + max(week_number) / 1e5 as weight  -- the later of two that are as common
    from compared
    where count_locations > 1
    group by stock_id, location_id, scale
)

select
    stock_id,
    location_id,
    max_by(scale, weight) as scale
from votes
group by stock_id, location_id
having max_by(scale, weight) != 1
