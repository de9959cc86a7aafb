-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
{{ config(materialized=sellthrough.view_if_cheap()) }}

with steps as (
    select
        ledger.event_id,
        {{ stock_id('ledger.product_id', 'ledger.location_id') }} as stock_id,
        ledger.full_price,
        {{ each_of('ledger.steps') }} as step
    from {{ last_runs() }} as last_runs
    inner join {{ ref('raw_sellthrough__ledger_products') }} as ledger on last_runs.run_number = ledger.run_number
)

select
    steps.event_id,
    steps.stock_id,
    min(steps.step.price) as price
from steps
inner join {{ ref('int_sellthrough__events') }} as events on steps.event_id = events.event_id
inner join {{ ref('int_sellthrough__catalogue') }} as products
    on steps.stock_id = products.stock_id and steps.full_price = products.full_price
where steps.step.week <= events.start_date
group by steps.event_id, steps.stock_id
