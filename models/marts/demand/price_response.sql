select
    product_group,
    depth,
    lift,
    ln(lift) / nullif(ln(1 - depth), 0) as elasticity
from {{ ref('sellthrough__price_response') }}
where lift > 0
