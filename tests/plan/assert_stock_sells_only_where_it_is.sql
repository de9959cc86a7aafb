-- No location is expected to sell more than it has or gets during the event, and no pool more than that in all.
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
),

due as (
    select
        events.event_id,
        stock.holding,
        sum(orders.units) as units
    from {{ ref('int_sellthrough__orders') }} as orders
    inner join stock on orders.stock_id = stock.stock_id
    inner join {{ ref('int_sellthrough__events') }} as events on orders.day_number < events.start_day + 7 * events.weeks
    group by events.event_id, stock.holding
)

select
    plan.event_id,
    holdings.holding
from {{ keyed(ref('markdown_plan')) }} as plan
inner join stock on plan.stock_id = stock.stock_id
inner join holdings on stock.holding = holdings.holding
left join due on plan.event_id = due.event_id and stock.holding = due.holding
group by plan.event_id, holdings.holding
having sum(plan.expected_units) > max(holdings.stock_units + coalesce(due.units, 0)) * (1 + 1e-6)
