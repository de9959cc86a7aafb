with orders as (
    select
        max(message) as currency,
        cast(max(problem_value) as integer) as currency_decimals
    from {{ ref('raw_sellthrough__sales') }}
    where severity = 'currency'
),

-- The one with a rate of 1, or else the one that every location has.
named as (
    select
        coalesce(
            min(case when exchange_rate = 1 then currency end),
            case
                when count(currency) = count(*) and count(distinct currency) = 1 and count(exchange_rate) = 0
                    then min(currency)
            end
        ) as currency
    from {{ ref('stg_sellthrough__locations') }}
),

found as (
    select
        settings.price_decimals,
        coalesce(settings.currency, orders.currency, named.currency) as currency,
        coalesce(settings.currency_decimals, orders.currency_decimals, known.currency_decimals, 2) as currency_decimals
    from {{ ref('sellthrough__settings') }} as settings
    cross join orders
    cross join named
    left join {{ ref('sellthrough__currencies') }} as known on named.currency = known.currency
)

select
    coalesce(currency, 'USD') as currency,
    currency is not null as is_known,
    currency_decimals,
    coalesce(price_decimals, currency_decimals) as price_decimals
from found
