select
    product_group,
    depth,
    lift,
    ln(lift) / nullif(ln(1 - depth), 0) as elasticity
from {{ ref('sellthrough__model_insight') }}
where record = 'response' and lift > 0
