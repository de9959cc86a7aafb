select
    forecasts.fold,
    forecasts.product_id,
    weeks.week,
    forecasts.depth,
    forecasts.units_sold,
    forecasts.forecast_units,
    forecasts.expected_units,
    forecasts.units_low,
    forecasts.units_high,
    forecasts.naive_units
from {{ ref('sellthrough__fold_forecasts') }} as forecasts
inner join {{ ref('int_sellthrough__weeks') }} as weeks on forecasts.week_number = weeks.week_number
