select
    event_id,
    product_group,
    depth,
    count(*) as observations,
    sum(units_sold) as units_sold,
    {{ wape('units_sold', 'forecast_units') }} as wape,
    {{ bias('units_sold', 'expected_units') }} as bias,
    max(offline_wape) as offline_wape,
    max(offline_bias) as offline_bias,
    avg(cast(cast(was_price_charged as integer) as double)) as price_charged_share,
    start_date
from {{ ref('int_sellthrough__results') }}
where price is not null
group by event_id, start_date, product_group, depth
