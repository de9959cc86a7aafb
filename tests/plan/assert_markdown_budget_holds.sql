select plan.event_id
from {{ ref('markdown_plan') }} as plan
inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
inner join {{ ref('event_summary') }} as summary on plan.event_id = summary.event_id
where not summary.is_overshot
group by plan.event_id
-- With no model, units are counted at the recent rate of sale.
having
    sum(
        (plan.full_price - plan.price) * plan.exchange_rate
        * coalesce(plan.expected_units, plan.stock_units * least(events.weeks / plan.cover, 1))
    )
    > max(events.markdown_budget) * (1 + 1e-6)
