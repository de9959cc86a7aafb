{{ config(materialized=sellthrough.view_if_cheap()) }}

-- The event's own markdowns that an override ends.
with endings as (
    select
        carried.event_id,
        carried.stock_id,
        {{ own_price_on('own', 'events.start_day') }} as price
    from {{ ref('int_sellthrough__carried_prices') }} as carried
    inner join {{ ref('int_sellthrough__events') }} as events on carried.event_id = events.event_id
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as own on carried.stock_id = own.stock_id
    where carried.is_released
),

-- A markdown of the last run also ends if it was only for a time.
last_prices as (
    select
        last_runs.event_id,
        ledger.stock_id,
        ledger.price
    from {{ last_runs() }} as last_runs
    inner join {{ ref('int_sellthrough__ledger_rows') }} as ledger on last_runs.run_number = ledger.run_number
),

priced as (
    select
        products.*,
        prices.stock_id is not null and prices.left_out is null as is_on_sale,
        case
            when prices.stock_id is not null and prices.left_out is null then prices.price
            else least(coalesce(endings.price, products.idle_price), products.full_price)
        end as price,
        endings.stock_id is not null or {{ is_same_price('last_prices.price', 'products.current_price') }}
            as was_on_sale,
        coalesce(prices.left_out, products.left_out) as off_sale_as,
        prices.reason,
        prices.depth,
        prices.held_by,
        coalesce(prices.is_below_cost, false) as is_below_cost,
        coalesce(prices.path, sidelined.path) as path
    from {{ ref('int_sellthrough__selection') }} as products
    left join {{ ref('sellthrough__prices') }} as prices
        on products.event_id = prices.event_id and products.stock_id = prices.stock_id
    left join {{ ref('sellthrough__sidelined_paths') }} as sidelined
        on products.event_id = sidelined.event_id and products.stock_id = sidelined.stock_id
    left join endings on products.event_id = endings.event_id and products.stock_id = endings.stock_id
    left join last_prices on products.event_id = last_prices.event_id and products.stock_id = last_prices.stock_id
)

select
    {% for name in [
        'event_id', 'stock_id', 'item_id', 'product_id', 'location_id', 'price_zone', 'currency', 'exchange_rate',
        'style_id', 'product_name', 'department', 'product_group', 'full_price', 'stock_units', 'price', 'reason',
        'held_by', 'is_below_cost', 'path', 'cover', 'ithax_depth', 'depth',
    ] %}
    priced.{{ name }},
    {% endfor %}
    priced.current_price as previous_price,
    case
        when priced.is_on_sale then {{ change_of('priced.current_price', 'priced.price', 'priced.full_price') }}
        when priced.was_on_sale and priced.price > priced.current_price + 1e-6 then 'ended'
    end as change,
    priced.off_sale_as as left_out,
    foreseen.price as foreseen_price,
    reviews.review,
    reviews.until_date as review_until_date,
    figures.units as units_so_far,
    figures.first_units_so_far
from priced
left join {{ ref('int_sellthrough__foreseen_prices') }} as foreseen
    on priced.event_id = foreseen.event_id and priced.stock_id = foreseen.stock_id
left join {{ ref('int_sellthrough__reviewed_products') }} as reviews
    on priced.event_id = reviews.event_id and priced.stock_id = reviews.stock_id and reviews.review != 'ended'
left join {{ ref('int_sellthrough__season_figures') }} as figures
    on priced.event_id = figures.event_id and priced.stock_id = figures.stock_id
