with orders as (
    select max(message) as currency
    from {{ ref('raw_sellthrough__sales') }}
    where severity = 'currency'
)

select
    summary.event_id,
    summary.start_date,
    summary.weeks,
    summary.message,
    summary.stock_value_target,
    summary.stock_depth_target,
    orders.currency
from {{ ref('event_summary') }} as summary
cross join orders
where summary.status = 'on_target'
