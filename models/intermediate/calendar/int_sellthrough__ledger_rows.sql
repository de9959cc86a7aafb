{% set of_run = [
    'run_number', 'event_id', 'start_date', 'product_id', 'product_name', 'product_group', 'is_released', 'arm',
    'catalogue_arm', 'reason', 'ithax_depth', 'depth', 'own_from_date', 'own_to_date', 'trial_arm', 'trial_unit',
    'tax_rate', 'shop_cut_date', 'exit_date', 'review', 'review_until_date', 'first_units', 'unit_cost',
    'review_answer', 'is_reviewed_by_style',
] %}
{% set prices = [
    'full_price', 'current_price', 'price', 'prior_price', 'struck_price', 'own_price', 'listed_price',
    'listed_compare_at', 'review_price',
] %}

with ledger as (
    select * from {{ ref('raw_sellthrough__ledger_products') }}
),

products as (
    select * from {{ ref('stg_sellthrough__products') }}
    where location_id is not null
),

places as (
    select distinct
        location_id,
        price_zone,
        currency,
        exchange_rate
    from products
),

-- A price that was published before the catalogue had locations holds at all those in the shop's own currency: where
-- the product is listed, or everywhere if it has since gone.
spread as (
    select
        older.product_id,
        places.location_id,
        places.currency,
        products.item_id,
        products.stock_units
    from (
        select distinct unlocated.product_id from ledger as unlocated
        where unlocated.location_id is null
    ) as older
    inner join places on places.exchange_rate = 1
    left join products on older.product_id = products.product_id and places.location_id = products.location_id
    where
        products.stock_id is not null
        or older.product_id not in (select listed.product_id from products as listed)
),

-- A price that was published in another currency than today's keeps its depth: 70 of 100 euros is 770 of 1,100 kronor.
converted as (
    select
        ledger.run_number,
        today.stock_id,
        today.currency,
        today.exchange_rate,
        today.full_price / ledger.full_price as factor,
        {{ coin('coalesce(markets.shelf_decimals, shop.shelf_decimals)') }} as coin
    from ledger
    inner join {{ ref('raw_sellthrough__ledger') }} as runs on ledger.run_number = runs.run_number
    inner join {{ ref('stg_sellthrough__products') }} as today
        on {{ stock_id('ledger.product_id', 'ledger.location_id') }} = today.stock_id
    cross join {{ home_market() }} as shop
    left join {{ ref('int_sellthrough__markets') }} as markets on today.location_id = markets.location_id
    where
        coalesce(ledger.currency, runs.currency, '') != coalesce(today.currency, shop.currency)
        and (coalesce(ledger.currency, runs.currency) is not null or ledger.exchange_rate != today.exchange_rate)
)

select
    {% for name in of_run %}
    ledger.{{ name }},
    {% endfor %}
    {{ stock_id('ledger.product_id', 'coalesce(spread.location_id, ledger.location_id)') }} as stock_id,
    {% for name in ['location_id', 'item_id', 'stock_units'] %}
    coalesce(spread.{{ name }}, ledger.{{ name }}) as {{ name }},
    {% endfor %}
    {% for name in prices %}
    coalesce(round(round(ledger.{{ name }} * converted.factor / converted.coin) * converted.coin, 4), ledger.{{ name }})
        as {{ name }},
    {% endfor %}
    {% for name in ['expected_units', 'expected_profit'] %}
    case when spread.location_id is null then ledger.{{ name }} end as {{ name }},
    {% endfor %}
    -- Today's, and null for a location that has closed.
    places.price_zone,
    case when converted.stock_id is null then coalesce(spread.currency, ledger.currency) else converted.currency end
        as currency,
    converted.stock_id is not null as is_converted,
    coalesce(converted.exchange_rate, ledger.exchange_rate) as exchange_rate
from ledger
left join converted
    on
        ledger.run_number = converted.run_number
        and {{ stock_id('ledger.product_id', 'ledger.location_id') }} = converted.stock_id
left join spread on ledger.product_id = spread.product_id and ledger.location_id is null
left join places on coalesce(spread.location_id, ledger.location_id) = places.location_id
