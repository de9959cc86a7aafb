{{ config(materialized=sellthrough.view_if_cheap()) }}
{% set shelf_coin = coin('coalesce(markets.shelf_decimals, events.shelf_decimals)') %}

-- The plan as the ledger and the upload files need it, with the markdowns that it ends.
with plan as (
    select * from {{ keyed(ref('markdown_plan')) }} as keyed_plan
),

zone_prices as (
    select
        plan.event_id,
        plan.product_id,
        plan.price_zone,
        plan.exchange_rate,
        plan.full_price,
        coalesce(markets.price_endings, 'of the event') as price_endings,
        min(plan.depth) as depth,
        min(plan.price) as price,
        min(plan.prior_price) as prior_price
    from plan
    inner join {{ ref('sellthrough__history_gate') }} as grain on grain.is_by_location
    left join {{ ref('int_sellthrough__markets') }} as markets on plan.location_id = markets.location_id
    group by
        plan.event_id, plan.product_id, plan.price_zone, plan.exchange_rate, plan.full_price,
        coalesce(markets.price_endings, 'of the event')
),

-- A zone's files reach its sold-out locations too, so their price has to be known later, and put back.
sold_out as (
    select
        zone_prices.event_id,
        own.stock_id,
        own.location_id,
        own.full_price,
        zone_prices.depth,
        zone_prices.price,
        seen.current_price,
        least(
            zone_prices.prior_price,
            case
                when {{ keeps_prior_price('events', 'zone_prices.price', 'carried.price') }} then carried.prior_price
                else seen.lowest_price
            end
        ) as prior_price
    from zone_prices
    inner join {{ ref('int_sellthrough__catalogue') }} as own
        on
            zone_prices.product_id = own.product_id
            and zone_prices.price_zone = own.price_zone
            and zone_prices.exchange_rate = own.exchange_rate
            and zone_prices.full_price = own.full_price
    inner join {{ ref('int_sellthrough__events') }} as events on zone_prices.event_id = events.event_id
    inner join {{ ref('int_sellthrough__event_prices') }} as seen
        on zone_prices.event_id = seen.event_id and own.stock_id = seen.stock_id
    left join {{ ref('int_sellthrough__carried_prices') }} as carried
        on zone_prices.event_id = carried.event_id and own.stock_id = carried.stock_id
    left join {{ ref('int_sellthrough__markets') }} as markets on own.location_id = markets.location_id
    where
        own.stock_units = 0
        and not seen.is_taken
        and coalesce(markets.price_endings, 'of the event') = zone_prices.price_endings
        and least(seen.idle_price, carried.price) >= zone_prices.price
),

on_sale as (
    {% for rows in ['plan', 'sold_out'] %}
    select
        event_id,
        stock_id,
        location_id,
        full_price,
        depth,
        price,
        current_price,
        prior_price
    from {{ rows }}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

rows_of_plan as (
    select
        on_sale.event_id,
        on_sale.stock_id,
        on_sale.depth,
        on_sale.price,
        on_sale.current_price,
        on_sale.prior_price,
        -- A prior price that is an average is cut to whole coins, so that no saving is overstated.
        case
            when {{ is_eu_rule('events.prior_price_rule') }} and on_sale.prior_price < on_sale.full_price
                then round(floor(on_sale.prior_price / {{ shelf_coin }} + 1e-6) * {{ shelf_coin }}, 4)
            else on_sale.full_price
        end as struck_price,
        false as is_released
    from on_sale
    inner join {{ ref('int_sellthrough__events') }} as events on on_sale.event_id = events.event_id
    left join {{ ref('int_sellthrough__markets') }} as markets on on_sale.location_id = markets.location_id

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
left join {{ ref('raw_sellthrough__listing') }} as listing
    on catalogue.product_id = listing.product_id and listing.handle is not null
