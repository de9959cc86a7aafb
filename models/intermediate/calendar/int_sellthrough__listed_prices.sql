-- What the catalogue says that each product costs. Where it is silent, the shop's record of its prices speaks for it.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

last_sold as (
    select * from {{ ref('int_sellthrough__sold_prices') }}
    where to_day = {{ forever() }}
),

recorded as (
    select recorded.*
    from {{ ref('int_sellthrough__recorded_prices') }} as recorded
    inner join timeline on recorded.to_day > timeline.last_day
),

-- WooCommerce keeps the price and dates of a sale that has ended, and that sale is no markdown. It is kept only as
-- evidence of past days: where the record still gives its price, or the product has never sold.
products as (
    select
        products.*,
        products.sale_price > 0
        and products.sale_price < products.full_price
        and products.sale_price <= coalesce(products.current_price, products.sale_price)
        and (
            coalesce({{ day_number('products.sale_end_date') }} >= timeline.last_day, true)
            or {{ is_same_price('recorded.price', 'products.sale_price') }}
            or last_sold.stock_id is null
        ) as has_sale,
        products.current_price is not null or count(products.sale_price) over () > 0 as is_given
    from {{ ref('stg_sellthrough__products') }} as products
    cross join timeline
    left join recorded on products.stock_id = recorded.stock_id
    left join last_sold on products.stock_id = last_sold.stock_id
)

select
    {% for name in ['stock_id', 'product_id', 'location_id', 'price_zone', 'currency', 'exchange_rate'] %}
    products.{{ name }},
    {% endfor %}
    products.full_price,
    products.is_given,
    products.current_price is not null as has_current_price,
    recorded.own_price is not null as is_recorded,
    case
        when products.has_sale then products.sale_price
        else coalesce(recorded.own_price, nullif(products.current_price, products.full_price))
    end as own_price,
    case when products.has_sale then {{ day_number('products.sale_start_date') }} end as own_from_day,
    case when products.has_sale then {{ day_number('products.sale_end_date') }} else recorded.own_to_day end
        as own_to_day
from products
left join recorded
    on products.stock_id = recorded.stock_id and not products.is_given and products.full_price > recorded.own_price
