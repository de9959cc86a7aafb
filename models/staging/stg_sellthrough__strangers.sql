{% set key = stock_id('sales.product_id', 'case when grain.is_by_location then sales.location_id end') %}

-- They are few, so leaving these out is far quicker than looking each line up in the catalogue.
select
    {{ key }} as stock_id,
    sales.product_id,
    sales.location_id,
    count(*) as count_rows,
    min(sales.source_row) as source_row
from {{ ref('raw_sellthrough__sales') }} as sales
cross join {{ ref('stg_sellthrough__grain') }} as grain
left join {{ ref('stg_sellthrough__products') }} as products on {{ key }} = products.stock_id
where sales.product_id is not null and products.stock_id is null
group by sales.product_id, sales.location_id, grain.is_by_location
