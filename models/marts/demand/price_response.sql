select
    product_group,
    depth,
    lift,
    ln(lift) / nullif(ln(1 - depth), 0) as elasticity,
    lift_low,
    lift_high,
    randomised_share
from {{ ref('sellthrough__price_response') }}
where lift > 0
