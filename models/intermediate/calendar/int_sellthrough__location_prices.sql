-- The catalogue gives a product one full price. A location that usually has another, in the same weeks as the one that
-- is nearest to the catalogue's, has its prices scaled to that one's. A change that all make together scales nothing.
with sales as (
    {{ sales_summed_over_locations() }}
),

weeks as (
    select
        sales.stock_id,
        sales.location_id,
        {{ week_number('sales.day_number', 'timeline.week_start_day') }} as week_number,
        max(sales.full_price) as full_price,
        max(products.full_price) as listed_full_price
    from sales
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
),

scales as (
    select
        stock_id,
        location_id,
        max_by(scale, weight) as scale
    from votes
    group by stock_id, location_id
    having max_by(scale, weight) != 1
),

-- Of a week's rows, the middle price speaks for the chain, and of two middle ones the lower. Days and order lines all
-- do, since it takes them all to tell a coupon from a price.
lines as (
    select
        sales.stock_id,
        sales.location_id,
        sales.day_number,
        sales.units_sold,
        {% for name in ['seen_price', 'shelf_price', 'full_price'] %}
        coalesce(round(sales.{{ name }} * scales.scale, 2), sales.{{ name }}) as {{ name }},
        {% endfor %}
        timeline.is_weekly
    from sales
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    left join scales on sales.stock_id = scales.stock_id and sales.location_id = scales.location_id
    where
        sales.location_id != ''
        and sales.units_sold >= 0
        and sales.seen_price is not null
),

ranked as (
    select
        *,
        seen_price as price,
        row_number() over (partition by stock_id, day_number order by seen_price)
        = ceil(count(*) over (partition by stock_id, day_number) / 2) as is_middle
    from lines
)

select
    stock_id,
    location_id,
    day_number,
    units_sold,
    seen_price,
    shelf_price,
    full_price,
    price,
    not is_weekly or price = max(case when is_middle then price end) over (partition by stock_id, day_number)
        as speaks_for_chain
from ranked
