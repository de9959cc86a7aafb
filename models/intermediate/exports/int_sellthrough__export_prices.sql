{{ config(materialized='view') }}

with plan as (
    select
        plan.*,
        -- A prior price that is an average is cut to whole coins, so that no saving is overstated.
        case
            when events.prior_price_rule = 'eu'
                then round(floor(plan.prior_price / {{ coin() }} + 1e-6) * {{ coin() }}, 4)
            else plan.full_price
        end as struck_price
    from {{ ref('markdown_plan') }} as plan
    inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
)

select
    *,
    case
        when struck_price = full_price then depth
        when price < struck_price then floor(100 * (1 - price / struck_price) + 1e-9) / 100
        else 0
    end as shown_depth
from plan
