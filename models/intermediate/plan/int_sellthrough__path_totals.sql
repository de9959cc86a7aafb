select
    paths.event_id,
    paths.stock_id,
    sum(paths.expected_cash) as expected_cash,
    -- With its deliveries. A location's share of a pool goes by the plan, so it need not be its stock_units.
    sum(
        paths.expected_units * (1 - products.return_rate)
        + case when paths.is_last_week then paths.stock_left else 0 end
    ) as stock_units,
    max(case when paths.is_last_week then paths.stock_left end) as stock_left
from {{ path_weeks(with_sidelined=true) }} as paths
inner join {{ ref('int_sellthrough__catalogue') }} as products on paths.stock_id = products.stock_id
group by paths.event_id, paths.stock_id
