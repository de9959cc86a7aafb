{# A location's prices, once converted, are seldom so many times those of the shop's own currency, or so far below. #}
{% set odd_ratio = 3 %}
{#- condition, column, what follows #}
{% set kinds = [
    ('source_row > first_row', 'location_id', "'This is a duplicate of row ' || first_row || '. Keep one.'"),
    ('currency is not null and not is_real', 'currency', "'This is no currency code. Write one such as EUR.'"),
    ('is_real and is_foreign and exchange_rate is null', 'exchange_rate',
        "'Give the worth of 1 ' || currency || ' in ' || coalesce(shop_currency, 'the currency that money is summed in')
        || '. If money is to be summed in ' || currency || ', set the var currency to it.'"),
    ('is_real and is_foreign and exchange_rate = 1', 'exchange_rate',
        "'Money is summed in ' || shop_currency || ', so the rate of ' || currency || ' cannot be 1. Give its worth in '
        || shop_currency || ', or correct the var currency.'"),
    ('not is_foreign and exchange_rate != 1', 'exchange_rate',
        "'The location is in the currency that money is summed in, whose rate is 1. Correct its currency or its rate.'"),
    ('is_foreign and exchange_rate != first_rate', 'exchange_rate',
        "'An earlier row gives ' || currency || ' the rate ' || first_rate || '. Give a currency one rate.'"),
    ('not is_by_location and (count_zones > 1 or exchange_rate != 1 or tax_rate is not null or price_endings is not null)'
        ~ ' and source_row = first_unusual_row', none,
        "'Zones, exchange rates, tax rates and endings need a location_id in both products and sales. '
        || 'Add it, or remove this input.'"),
] %}

with given as (
    select
        locations.*,
        grain.is_by_location,
        case when shop.is_known then shop.currency end as shop_currency,
        locations.currency is not null and (not shop.is_known or locations.currency != shop.currency) as is_foreign,
        known.currency is not null as is_real
    from {{ ref('stg_sellthrough__locations') }} as locations
    cross join {{ ref('stg_sellthrough__grain') }} as grain
    cross join {{ ref('int_sellthrough__currency') }} as shop
    left join {{ ref('sellthrough__currencies') }} as known on locations.currency = known.currency
),

locations as (
    select
        *,
        (select count(distinct zones.price_zone) from given as zones) as count_zones,
        min(source_row) over (partition by location_id) as first_row,
        min_by(exchange_rate, source_row) over (partition by currency) as first_rate,
        coalesce(
            min(case when exchange_rate != 1 or tax_rate is not null or price_endings is not null then source_row end)
                over (),
            min(source_row) over ()
        ) as first_unusual_row
    from given
),

products as (
    select * from {{ ref('stg_sellthrough__products') }}
    where location_id is not null
),

labelled as (
    select
        upper(products.currency) as currency,
        coalesce(locations.currency, '') as listed_currency,
        min(products.source_row) as source_row
    from {{ ref('raw_sellthrough__products') }} as products
    left join locations on products.location_id = locations.location_id
    where products.currency is not null
    group by upper(products.currency), coalesce(locations.currency, '')
),

home_prices as (
    select
        product_id,
        avg(full_price) as full_price
    from products
    where exchange_rate = 1
    group by product_id
),

converted as (
    select
        products.location_id,
        avg(ln(products.full_price * products.exchange_rate / home_prices.full_price)) as log_ratio
    from products
    inner join home_prices on products.product_id = home_prices.product_id
    where products.exchange_rate != 1 and least(products.exchange_rate, products.full_price, home_prices.full_price) > 0
    group by products.location_id
)

{% for condition, column, words in kinds %}
select {{ problem('error', 'locations', column, column or 'null', words) }}
from locations
where {{ condition }}

union all
{% endfor %}

select
    {{ problem('error', 'products', 'currency', 'own.currency',
        "'Other rows are in ' || other.currency || '. Give each location its currency and exchange_rate in locations.'",
        'own.source_row') }}
from labelled as own
inner join labelled as other on own.listed_currency = other.listed_currency and own.currency > other.currency

union all

select
    {{ problem('error', 'locations', 'exchange_rate', 'exchange_rate',
        "'Shopify exports its prices in one currency. Leave this location in that.'") }}
from locations
where exchange_rate != 1 and exists (select 1 from {{ ref('raw_sellthrough__shopify_listing') }})

union all

select
    {{ problem('warning', 'locations', 'exchange_rate', 'locations.exchange_rate',
        "'At this rate the full prices here are ' || round(exp(converted.log_ratio), 2) || ' times those at home. '
        || 'The rate is the worth of 1 ' || locations.currency || ' at home, and the prices are in '
        || locations.currency || '.'", 'locations.source_row') }}
from locations
inner join converted on locations.location_id = converted.location_id
where
    abs(converted.log_ratio) > ln({{ odd_ratio }})
    -- The rate upside down fits far better.
    or (
        abs(converted.log_ratio) > 0.2
        and abs(converted.log_ratio) > 3 * abs(converted.log_ratio - 2 * ln(locations.exchange_rate))
    )

union all

select distinct
    {{ problem('error', 'locations', 'price_endings', 'coalesce(markets.price_endings, events.price_endings)',
        "'Prices here have ' || markets.price_decimals || ' decimal places, and an ending has more. '
        || 'Give the location price_endings that fit, or none.'", 'locations.source_row') }}
from locations
inner join {{ ref('int_sellthrough__markets') }} as markets on locations.location_id = markets.location_id
cross join {{ ref('stg_sellthrough__events') }} as events
where {{ has_finer_ending('coalesce(markets.price_endings, events.price_endings)', 'markets.price_decimals') }}
