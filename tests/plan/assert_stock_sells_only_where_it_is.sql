-- No location is expected to sell more than it has, and no pool more than it has in all.
with stock as (
    select
        *,
        coalesce(pool_id, 'own ' || stock_id) as holding
    from {{ ref('int_sellthrough__catalogue') }}
),

holdings as (
    select
        holding,
        sum(stock_units) as stock_units
    from stock
    group by holding
)

select
    plan.event_id,
    holdings.holding
from {{ keyed(ref('markdown_plan')) }} as plan
inner join stock on plan.stock_id = stock.stock_id
inner join holdings on stock.holding = holdings.holding
group by plan.event_id, holdings.holding
having sum(plan.expected_units) > max(holdings.stock_units) * (1 + 1e-6)
