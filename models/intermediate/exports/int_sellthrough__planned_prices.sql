{{ config(materialized=sellthrough.view_if_cheap()) }}
{% set shelf_coin = coin('coalesce(markets.shelf_decimals, events.shelf_decimals)') %}

-- The plan as the ledger and the upload files need it, with the markdowns that it ends.
with rows_of_plan as (
    select
        plan.event_id,
        plan.stock_id,
        plan.price,
        -- A prior price that is an average is cut to whole coins, so that no saving is overstated.
        case
            when {{ is_eu_rule('events.prior_price_rule') }} and plan.prior_price < plan.full_price
                then round(floor(plan.prior_price / {{ shelf_coin }} + 1e-6) * {{ shelf_coin }}, 4)
            else plan.full_price
        end as struck_price,
        false as is_released
    from {{ keyed(ref('markdown_plan')) }} as plan
    inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
    left join {{ ref('int_sellthrough__markets') }} as markets on plan.location_id = markets.location_id

    union all

    select
        event_id,
        stock_id,
        null as price,
        null as struck_price,
        true as is_released
    from {{ ref('int_sellthrough__carried_prices') }}
    where is_released
)

select
    rows_of_plan.*,
    catalogue.full_price,
    catalogue.own_price,
    catalogue.own_from_day,
    catalogue.own_to_day,
    listing.price as listed_price,
    case when catalogue.shown_event_id is null then listing.compare_at else catalogue.listed_compare_at end
        as listed_compare_at
from rows_of_plan
inner join {{ ref('int_sellthrough__catalogue_prices') }} as catalogue on rows_of_plan.stock_id = catalogue.stock_id
left join {{ ref('raw_sellthrough__shopify_listing') }} as listing on catalogue.product_id = listing.product_id
