-- The shelf prices that the sales show: one row for each stretch in which a product was seen at one price.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

products as (
    select * from {{ ref('stg_sellthrough__products') }}
),

stretches as (
    select * from {{ ref('int_sellthrough__price_stretches') }}
),

layout as (
    select max(has_several_lines) as has_order_lines from stretches
),

-- A price that one line alone shows, and that is higher again afterwards, was one customer's coupon.
judged as (
    select
        stretches.*,
        not timeline.is_weekly
        and stretches.is_one_line
        and (layout.has_order_lines or stretches.units <= {{ basket_units() }})
        and stretches.price < greatest(
            lead(stretches.price, 1) over later,
            coalesce(lead(stretches.price, 2) over later, products.sale_price, products.current_price, 0)
        ) as is_coupon
    from stretches
    inner join products on stretches.stock_id = products.stock_id
    cross join timeline
    cross join layout
    window later as (partition by stretches.stock_id order by stretches.from_day)
)

select
    stock_id,
    from_day,
    coalesce(lead(from_day) over (partition by stock_id order by from_day) - 1, {{ forever() }}) as to_day,
    seen_day,
    price,
    full_price
from judged
where not is_coupon
