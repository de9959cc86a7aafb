-- Each scored week's marked-down products, taken as one past event.
with forecasts as (
    select
        forecasts.*,
        (products.full_price * (1 - forecasts.depth) - products.unit_cost) * products.exchange_rate as margin
    from {{ keyed(ref('fold_forecasts')) }} as forecasts
    inner join {{ ref('int_sellthrough__catalogue') }} as products on forecasts.stock_id = products.stock_id
    where {{ is_marked_down('forecasts.depth') }} and products.unit_cost is not null
),

weeks as (
    select
        fold,
        week,
        sum(margin * (units_sold - expected_units)) as error,
        sum(abs(margin) * expected_units) as scale,
        sum({{ profit_variance('margin', 'units_low', 'units_high') }}) as variance
    from forecasts
    group by fold, week
)

select
    *,
    (power(error, 2) - variance) / power(scale, 2) as shared_variance
from weeks
where scale > 0
