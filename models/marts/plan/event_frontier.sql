{% set outcomes = ['expected_units', 'expected_revenue', 'expected_profit', 'sell_through', 'shop_profit'] %}

select
    event_id,
    stock_value,
    stock_depth,
    {% for name in outcomes %}
    {{ name }},
    {% endfor %}
    false as is_plan
from {{ ref('sellthrough__frontier_points') }}

union all

select
    summary.event_id,
    summary.stock_value,
    summary.stock_depth,
    {% for name in outcomes %}
    outlook.{{ name }},
    {% endfor %}
    true as is_plan
from {{ ref('event_summary') }} as summary
left join {{ ref('event_outlook') }} as outlook on summary.event_id = outlook.event_id and outlook.scenario = 'plan'
where summary.count_products > 0
