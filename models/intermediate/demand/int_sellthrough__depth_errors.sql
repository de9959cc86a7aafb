select
    products.product_group,
    forecasts.fold,
    forecasts.depth,
    count(*) as observations,
    {{ exact_sum('forecasts.units_sold') }} as units_sold,
    {{ exact_sum('forecasts.expected_units') }} as expected_units,
    {{ exact_sum('abs(forecasts.units_sold - forecasts.forecast_units)') }} as absolute_error,
    {{ exact_sum(count_noise('forecasts.expected_units')) }} as count_noise,
    {{ exact_sum('power(forecasts.units_sold - forecasts.expected_units, 2)', digits=32) }} as squared_error
from {{ keyed(ref('fold_forecasts')) }} as forecasts
inner join {{ ref('stg_sellthrough__products') }} as products on forecasts.stock_id = products.stock_id
where forecasts.depth is not null
group by products.product_group, forecasts.fold, forecasts.depth
