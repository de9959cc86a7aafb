-- The catalogue gives a product one full price. Of the locations whose own is nearest to it, the middle one's price
-- speaks for the chain, and of two middle ones the lower.
with days as (
    select
        sales.product_id,
        sales.day_number,
        sales.location_id,
        max(coalesce(sales.shelf_price, sales.selling_price)) as price,
        max(coalesce(sales.full_price, products.full_price)) as full_price,
        max(products.full_price) as listed_full_price
    from {{ ref('int_sellthrough__location_sales') }} as sales
    inner join {{ ref('stg_sellthrough__products') }} as products on sales.product_id = products.product_id
    where sales.units_sold >= 0 and coalesce(sales.shelf_price, sales.selling_price) is not null
    group by sales.product_id, sales.day_number, sales.location_id
),

ranked as (
    select
        *,
        min_by(full_price, {{ price_gap('full_price', 'listed_full_price') }})
            over (partition by product_id, day_number) as nearest_full_price,
        row_number() over (partition by product_id, day_number, full_price order by price) as place,
        count(*) over (partition by product_id, day_number, full_price) as count_alike
    from days
),

middles as (
    select
        product_id,
        day_number,
        price,
        full_price
    from ranked
    where full_price = coalesce(nearest_full_price, full_price) and place = ceil(count_alike / 2)
)

select
    days.product_id,
    days.day_number,
    days.location_id,
    days.price = middles.price and days.full_price = middles.full_price as speaks_for_chain,
    days.price / days.full_price < (1 - {{ coupon_share() }}) * least(middles.price / middles.full_price, 1)
        as is_cheaper
from days
inner join middles on days.product_id = middles.product_id and days.day_number = middles.day_number
