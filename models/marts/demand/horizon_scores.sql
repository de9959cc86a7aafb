select
    weeks_ahead,
    {{ wape('units_sold', 'forecast_units') }} as wape,
    {{ bias('units_sold', 'expected_units') }} as bias,
    {{ wape('units_sold', 'naive_units') }} as naive_wape,
    count(*) as observations
from {{ ref('sellthrough__horizon_forecasts') }}
group by weeks_ahead
