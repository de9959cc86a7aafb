{% set raw = ref('raw_sellthrough__products') %}

select
    product_id,
    product_name,
    -- A style is priced as one, so it can be in one group only.
    coalesce(
        case when style_id is null then product_group else min(product_group) over (partition by style_id) end, 'all'
    ) as product_group,
    style_id,
    coalesce('style ' || style_id, 'product ' || product_id) as item_id,
    full_price,
    current_price,
    sale_price,
    sale_start_date,
    sale_end_date,
    unit_cost,
    greatest(stock_units, 0) as stock_units,
    launch_date,
    exit_date,
    salvage_value,
    coalesce(return_rate, 0) as return_rate,
    {% for attribute in attributes(raw) %}
    {{ attribute.name }},
    {% endfor %}
    source_row
from {{ raw }}
where severity is null
