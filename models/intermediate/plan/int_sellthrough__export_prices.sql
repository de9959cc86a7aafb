{{ config(materialized='view') }}

with candidates as (
    select
        {{ plan_columns() | join(', ') }},
        false as is_published,
        cast(null as double) as listed_price,
        cast(null as double) as listed_compare_at
    from {{ ref('markdown_plan') }}

    union all

    select
        {{ plan_columns() | join(', ') }},
        true as is_published,
        listed_price,
        listed_compare_at
    from {{ ref('raw_sellthrough__ledger') }}
    where record = 'product' and price is not null
),

plan as (
    select
        plan.*,
        -- A prior price that is an average is cut to whole coins, so that no saving is overstated.
        case
            when events.prior_price_rule = 'eu'
                then round(floor(plan.prior_price / {{ coin() }} + 1e-6) * {{ coin() }}, 4)
            else plan.full_price
        end as struck_price
    from candidates as plan
    inner join {{ ref('int_sellthrough__export_events') }} as events
        on plan.event_id = events.event_id and plan.is_published = events.is_published
)

select
    *,
    case
        when struck_price = full_price then depth
        when price < struck_price then floor(100 * (1 - price / struck_price) + 1e-9) / 100
        else 0
    end as shown_depth
from plan
