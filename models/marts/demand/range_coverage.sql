-- A week's range is built from earlier folds alone, as an event's is.
with weeks as (
    select
        *,
        avg(shared_variance) over (order by fold range between 1 following and unbounded following) as known_variance
    from {{ ref('int_sellthrough__profit_errors') }}
)

select
    'product_units' as quantity,
    avg(case when units_sold between units_low and units_high then 1e0 else 0e0 end) as coverage,
    count(*) as observations
from {{ ref('fold_forecasts') }}

union all

select
    'event_profit' as quantity,
    avg(case when abs(error) <= {{ half_range('variance', 'scale', 'known_variance') }} then 1e0 else 0e0 end)
        as coverage,
    count(*) as observations
from weeks
where known_variance is not null
