-- Of a week's rows, the middle price speaks for the chain, and of two middle ones the lower. Days and order lines all
-- do, since it takes them all to tell a coupon from a price.
with lines as (
    select
        sales.stock_id,
        sales.location_id,
        sales.day_number,
        sales.units_sold,
        {% for name in ['selling_price', 'shelf_price', 'full_price'] %}
        coalesce(round(sales.{{ name }} * scales.scale, 2), sales.{{ name }}) as {{ name }},
        {% endfor %}
        timeline.is_weekly
    from {{ ref('int_sellthrough__location_sales') }} as sales
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    left join {{ ref('int_sellthrough__location_scales') }} as scales
        on sales.stock_id = scales.stock_id and sales.location_id = scales.location_id
    where
        sales.location_id != ''
        and sales.units_sold >= 0
        and coalesce(sales.shelf_price, sales.selling_price) is not null
),

ranked as (
    select
        *,
        coalesce(shelf_price, selling_price) as price,
        row_number() over (partition by stock_id, day_number order by coalesce(shelf_price, selling_price))
        = ceil(count(*) over (partition by stock_id, day_number) / 2) as is_middle
    from lines
)

select
    stock_id,
    location_id,
    day_number,
    units_sold,
    selling_price,
    shelf_price,
    full_price,
    price,
    not is_weekly or price = max(case when is_middle then price end) over (partition by stock_id, day_number)
        as speaks_for_chain
from ranked
