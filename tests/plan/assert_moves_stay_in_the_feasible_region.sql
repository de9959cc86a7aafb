select plan.*
from {{ ref('markdown_plan') }} as plan
left join {{ ref('feasible_region') }} as region
    on plan.product_group = region.product_group and plan.depth = region.depth
where plan.depth != plan.ithax_depth and not coalesce(region.is_feasible, false)
