{% set of_run = [
    'run_number', 'event_id', 'start_date', 'product_id', 'product_name', 'product_group', 'is_released', 'arm',
    'catalogue_arm', 'reason', 'full_price', 'current_price', 'ithax_depth', 'depth', 'price', 'prior_price',
    'struck_price', 'own_price', 'own_from_date', 'own_to_date', 'listed_price', 'listed_compare_at',
] %}

-- A price that was published before the catalogue had locations holds at all those in the shop's own currency.
with ledger as (
    select * from {{ ref('raw_sellthrough__ledger_products') }}
),

located as (
    select * from {{ ref('stg_sellthrough__products') }}
    where location_id is not null and exchange_rate = 1
)

select
    {% for name in of_run %}
    ledger.{{ name }},
    {% endfor %}
    {{ stock_id('ledger.product_id', 'coalesce(located.location_id, ledger.location_id)') }} as stock_id,
    {% for name in ['location_id', 'price_zone', 'item_id', 'currency', 'stock_units'] %}
    coalesce(located.{{ name }}, ledger.{{ name }}) as {{ name }},
    {% endfor %}
    {% for name in ['expected_units', 'expected_profit'] %}
    case when located.stock_id is null then ledger.{{ name }} end as {{ name }},
    {% endfor %}
    ledger.exchange_rate
from ledger
left join located on ledger.product_id = located.product_id and ledger.location_id is null
