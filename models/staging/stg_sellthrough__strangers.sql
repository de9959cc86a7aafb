{% set key = stock_id('sales.product_id', 'case when grain.is_by_location then sales.location_id end') %}

-- They are few, so leaving these out is far quicker than looking each line up in the catalogue.
select distinct {{ key }} as stock_id
from {{ ref('raw_sellthrough__sales') }} as sales
cross join {{ ref('sellthrough__history_gate') }} as grain
left join {{ ref('stg_sellthrough__products') }} as products on {{ key }} = products.stock_id
where sales.product_id is not null and products.stock_id is null
