with depths as (
    select
        products.product_group,
        sales.product_id,
        {{ depth_of('sales.selling_price', 'coalesce(sales.full_price, products.full_price)') }} as depth
    from {{ ref('int_sellthrough__weekly_sales') }} as sales
    inner join {{ ref('stg_sellthrough__products') }} as products on sales.product_id = products.product_id
),

by_product as (
    select
        product_group,
        count(depth) * var_pop(depth) as variation
    from depths
    group by product_group, product_id
)

-- Too little is less than min_observations weeks at 10 points from each product's own usual depth.
select
    {{ problem('warning', 'sales', 'selling_price', 'product_group',
        "'This group has too little price variation to learn its response from, so its curves lean on other groups. '
        || 'Run it at several depths to learn more.'", 'null') }}
from by_product
group by product_group
having coalesce(sum(variation), 0) < {{ var('min_observations') | int }} * 0.01
