{{ config(materialized='view') }}

-- A view, since this is the longest table that there is.
select
    products.product_id,
    products.location_id,
    {{ date_of_day('7 * sales.week_number + timeline.week_start_day') }} as week,
    sales.units_sold,
    sales.selling_price,
    coalesce(sales.full_price, products.full_price) as full_price,
    sales.depth,
    sales.opening_stock
from {{ ref('int_sellthrough__weekly_sales') }} as sales
inner join {{ ref('int_sellthrough__catalogue') }} as products on sales.stock_id = products.stock_id
cross join {{ ref('int_sellthrough__timeline') }} as timeline
where sales.units_sold is not null
