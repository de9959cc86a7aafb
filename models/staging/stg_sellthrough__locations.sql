-- depends_on: {{ ref('sellthrough__history_gate') }}
select
    location_id,
    coalesce(price_zone, 'all') as price_zone,
    case when count(*) over (partition by stock_pool) > 1 then stock_pool end as stock_pool,
    upper(currency) as currency,
    exchange_rate
from {{ ref('raw_sellthrough__locations') }}
where severity is null and location_id is not null
