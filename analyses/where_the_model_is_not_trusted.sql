-- Which depths may the optimiser not use, and is that for lack of data or of accuracy?
select
    product_group,
    depth,
    observations,
    wape,
    noise_wape,
    bias,
    lift_bias
from {{ ref('feasible_region') }}
where not is_feasible
order by product_group, depth
