{{ config(materialized=sellthrough.view_if_cheap()) }}
{% set shelf_coin = coin('coalesce(markets.shelf_decimals, events.shelf_decimals)') %}

-- The plan as the ledger and the upload files need it, with the markdowns that it ends.
with on_sale as (
    select
        plan.event_id,
        plan.stock_id,
        plan.product_id,
        plan.price_zone,
        plan.exchange_rate,
        plan.full_price,
        plan.depth,
        plan.price,
        plan.current_price,
        plan.prior_price,
        events.start_day,
        -- A prior price that is an average is cut to whole coins, so that no saving is overstated.
        case
            when {{ is_eu_rule('events.prior_price_rule') }} and plan.prior_price < plan.full_price
                then round(floor(plan.prior_price / {{ shelf_coin }} + 1e-6) * {{ shelf_coin }}, 4)
            else plan.full_price
        end as struck_price
    from {{ keyed(ref('markdown_plan')) }} as plan
    inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
    left join {{ ref('int_sellthrough__markets') }} as markets on plan.location_id = markets.location_id
),

zone_prices as (
    select
        event_id,
        product_id,
        price_zone,
        exchange_rate,
        full_price,
        {% for name in ['depth', 'price', 'current_price', 'prior_price'] %}
        min({{ name }}) as {{ name }},
        {% endfor %}
        min(struck_price) as struck_price,
        min(start_day) as start_day
    from on_sale
    where price_zone is not null
    group by event_id, product_id, price_zone, exchange_rate, full_price
),

rows_of_plan as (
    select
        event_id,
        stock_id,
        depth,
        price,
        current_price,
        prior_price,
        struck_price,
        false as is_released
    from on_sale

    union all

    -- A zone's files reach its sold-out locations too, so their price has to be known later, and put back.
    select
        zone_prices.event_id,
        own.stock_id,
        zone_prices.depth,
        zone_prices.price,
        zone_prices.current_price,
        zone_prices.prior_price,
        zone_prices.struck_price,
        false as is_released
    from zone_prices
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as own
        on
            zone_prices.product_id = own.product_id
            and zone_prices.price_zone = own.price_zone
            and zone_prices.exchange_rate = own.exchange_rate
            and zone_prices.full_price = own.full_price
    inner join {{ ref('stg_sellthrough__products') }} as products on own.stock_id = products.stock_id
    where products.stock_units = 0 and {{ own_price_on('own', 'zone_prices.start_day') }} >= zone_prices.price

    union all

    select
        event_id,
        stock_id,
        null as depth,
        null as price,
        null as current_price,
        null as prior_price,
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
