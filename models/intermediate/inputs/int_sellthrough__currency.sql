with orders as (
    select
        max(message) as currency,
        cast(max(problem_value) as integer) as currency_decimals
    from {{ ref('raw_sellthrough__sales') }}
    where severity = 'currency'
)

select
    coalesce(settings.currency, orders.currency, 'USD') as currency,
    coalesce(settings.currency_decimals, orders.currency_decimals, 2) as currency_decimals,
    coalesce(settings.price_decimals, settings.currency_decimals, orders.currency_decimals, 2) as price_decimals
from {{ ref('sellthrough__settings') }} as settings
cross join orders
