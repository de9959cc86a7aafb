-- The var price_decimals is of the shop's own currency. In another it can only ask for rounder prices.
select
    locations.location_id,
    locations.tax_rate,
    locations.price_endings,
    case
        when known.currency is null or known.currency = shop.currency then shop.price_decimals
        else least(settings.price_decimals, known.currency_decimals)
    end as price_decimals,
    case
        when known.currency is null or known.currency = shop.currency
            then greatest(shop.price_decimals, shop.currency_decimals)
        else known.currency_decimals
    end as shelf_decimals
from {{ ref('stg_sellthrough__locations') }} as locations
cross join {{ ref('int_sellthrough__currency') }} as shop
cross join {{ ref('sellthrough__settings') }} as settings
left join {{ ref('sellthrough__currencies') }} as known on locations.currency = known.currency
