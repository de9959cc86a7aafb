select
    forecasts.fold,
    weeks.week as train_end,
    {{ wape('forecasts.units_sold', 'forecasts.forecast_units') }} as wape,
    {{ bias('forecasts.units_sold', 'forecasts.expected_units') }} as bias,
    {{ wape('forecasts.units_sold', 'forecasts.naive_units') }} as naive_wape,
    count(*) as observations
from {{ ref('fold_forecasts') }} as forecasts
inner join {{ ref('sellthrough__demand_models') }} as models on forecasts.fold = models.fold
inner join {{ ref('int_sellthrough__weeks') }} as weeks on models.train_end = weeks.week_number
group by forecasts.fold, weeks.week
