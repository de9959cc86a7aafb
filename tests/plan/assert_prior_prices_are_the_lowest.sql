-- A prior price may be higher only where it is that of an earlier run whose reduction goes on.
with kept as (
    {{ markdowns_in_force() }}
),

days as (
    {% for back in [1, 8, 15, 22, 30] %}
    select * from ({{ prices_on('events.start_day - ' ~ back) }}) as earlier
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
)

select plan.*
from {{ keyed(ref('markdown_plan')) }} as plan
inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
inner join days on plan.event_id = days.event_id and plan.stock_id = days.stock_id
left join kept on plan.event_id = kept.event_id and plan.stock_id = kept.stock_id
where
    plan.prior_price is null
    or plan.prior_price > case
        when events.prior_price_rule = 'eu' and plan.price = kept.price then kept.prior_price
        when events.prior_price_rule = 'eu_progressive' and plan.price <= kept.price then kept.prior_price
        else days.price
    end + 1e-6
