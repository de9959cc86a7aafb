{% set earlier = earlier_build('fold_forecasts', 'fingerprint') %}
{% set columns = [
    'depth', 'units_sold', 'forecast_units', 'expected_units', 'units_low', 'units_high', 'naive_units'
] %}

with weeks as (
    select * from {{ ref('int_sellthrough__scored_weeks') }}
)

select
    weeks.fold,
    forecasts.product_id,
    weeks.week,
    {% for name in columns %}
    forecasts.{{ name }},
    {% endfor %}
    weeks.fingerprint
from {{ ref('sellthrough__fold_forecasts') }} as forecasts
inner join weeks on forecasts.week_number = weeks.week_number and not weeks.is_kept
{% if earlier %}

union all

select
    weeks.fold,
    kept.product_id,
    weeks.week,
    {% for name in columns %}
    kept.{{ name }},
    {% endfor %}
    weeks.fingerprint
from {{ earlier }} as kept
inner join weeks on kept.week = weeks.week and weeks.is_kept
{% endif %}
