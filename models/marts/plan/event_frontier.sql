{% set outcomes = ['expected_units', 'expected_revenue', 'expected_profit', 'sell_through', 'shop_profit'] %}

with seasons as (
    select * from {{ ref('season_summary') }}
    where scenario = 'plan' and department is null and product_group is null
)

select
    points.event_id,
    points.stock_value,
    points.stock_depth,
    {% for name in outcomes %}
    points.{{ name }},
    {% endfor %}
    false as is_plan,
    seasons.cash + points.cash_over_plan as season_cash
from {{ ref('sellthrough__frontier_points') }} as points
left join seasons on points.event_id = seasons.event_id

union all

select
    summary.event_id,
    summary.stock_value,
    summary.stock_depth,
    {% for name in outcomes %}
    outlook.{{ name }},
    {% endfor %}
    true as is_plan,
    seasons.cash as season_cash
from {{ ref('event_summary') }} as summary
left join {{ ref('event_outlook') }} as outlook on summary.event_id = outlook.event_id and outlook.scenario = 'plan'
left join seasons on summary.event_id = seasons.event_id
where summary.count_products > 0
