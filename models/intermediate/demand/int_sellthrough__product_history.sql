{% set products = ref('stg_sellthrough__products') %}

-- One pass over the sales for all that later models ask of a product's whole past.
with spans as (
    select
        product_id,
        min(week_number) as first_sale_week,
        max(week_number) as last_sale_week,
        count(*) as count_weeks,
        count(depth) * var_pop(depth) as depth_variation
    from {{ ref('int_sellthrough__weekly_sales') }}
    where units_sold is not null
    group by product_id
)

select
    products.product_id,
    products.product_group,
    spans.first_sale_week,
    spans.last_sale_week,
    spans.count_weeks,
    spans.depth_variation,
    {{ draw('products.product_id') }} as draw
from {{ products }} as products
left join spans on products.product_id = spans.product_id
