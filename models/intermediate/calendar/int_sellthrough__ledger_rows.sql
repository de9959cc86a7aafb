{% set of_run = [
    'run_number', 'event_id', 'start_date', 'product_id', 'product_name', 'product_group', 'is_released', 'arm',
    'catalogue_arm', 'reason', 'full_price', 'current_price', 'ithax_depth', 'depth', 'price', 'prior_price',
    'struck_price', 'own_price', 'own_from_date', 'own_to_date', 'listed_price', 'listed_compare_at',
    'trial_arm', 'trial_unit',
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
)

select
    {% for name in of_run %}
    ledger.{{ name }},
    {% endfor %}
    {{ stock_id('ledger.product_id', 'coalesce(spread.location_id, ledger.location_id)') }} as stock_id,
    {% for name in ['location_id', 'item_id', 'currency', 'stock_units'] %}
    coalesce(spread.{{ name }}, ledger.{{ name }}) as {{ name }},
    {% endfor %}
    {% for name in ['expected_units', 'expected_profit'] %}
    case when spread.location_id is null then ledger.{{ name }} end as {{ name }},
    {% endfor %}
    -- Today's, and null for a location that has closed.
    places.price_zone,
    ledger.exchange_rate
from ledger
left join spread on ledger.product_id = spread.product_id and ledger.location_id is null
left join places on coalesce(spread.location_id, ledger.location_id) = places.location_id
