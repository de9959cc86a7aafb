with totals as (
    select
        event_id,
        scenario,
        sum(expected_units) as expected_units,
        sum(expected_units * net_price) as expected_revenue,
        case when count(expected_profit) = count(*) then sum(expected_profit) end as expected_profit,
        sum(expected_units) / sum(stock_units) as sell_through,
        sum(abs(expected_profit)) as scale,
        sum({{ profit_variance('(net_price - unit_cost)', 'units_low', 'units_high') }}) as variance
    from {{ ref('sellthrough__prices') }}
    where record = 'outlook'
    group by event_id, scenario
),

past as (
    select coalesce(avg(shared_variance), 0) as shared_variance
    from {{ ref('int_sellthrough__profit_errors') }}
)

select
    totals.event_id,
    totals.scenario,
    totals.expected_units,
    totals.expected_revenue,
    totals.expected_profit,
    totals.expected_profit - {{ half_range('totals.variance', 'totals.scale', 'past.shared_variance') }} as profit_low,
    totals.expected_profit + {{ half_range('totals.variance', 'totals.scale', 'past.shared_variance') }} as profit_high,
    totals.sell_through
from totals
cross join past
