-- Of what this plan has drawn: the holdout is there, at its share, and is like the rest. Chance does not fail this.
{% set most_deviations = 5 %}

with units as (
    select
        event_id,
        trial_unit,
        min(trial_arm) != max(trial_arm) as is_split,
        max(case when trial_arm = 'holdout' then 1 else 0 end) as held,
        -- A set of clusters is drawn as one lot.
        min(case when holdout_by in ('product', 'product_unmatched') then product_group else '' end) as lot,
        sum(stock_value) as stock_value,
        sum(reference_units * full_price * exchange_rate) as forecast
    from {{ ref('int_sellthrough__selection') }}
    where is_first_draw
    group by event_id, trial_unit
),

-- Ranks from 0 to 1, so that one giant product decides nothing. Ties share their mean rank.
ranked as (
    select
        units.*,
        {% for name in ['stock_value', 'forecast'] %}
        (
            rank() over (partition by units.event_id order by units.{{ name }}) - 1
            + count(*) over (partition by units.event_id, units.{{ name }}) / 2
        )
        / count(*) over (partition by units.event_id) as {{ name }}_rank,
        {% endfor %}
        events.holdout_share
    from units
    inner join {{ ref('int_sellthrough__events') }} as events on units.event_id = events.event_id
),

draws as (
    select
        event_id,
        {% for name in ['stock_value', 'forecast'] %}
        sum(held * ({{ name }}_rank - 0.5)) as {{ name }}_lean,
        {% endfor %}
        count(*) as count_units,
        sum(held) as count_held,
        sum(holdout_share) as count_due,
        max(is_split) as is_split
    from ranked
    group by event_id
),

faults as (
    select
        event_id,
        case
            when is_split then 'a unit is on both sides'
            when abs(count_held - count_due) >= 1 then 'the holdout is not at its share'
            when
                power(greatest(abs(stock_value_lean), abs(forecast_lean)), 2)
                > {{ most_deviations ** 2 }} * count_held * (1 - count_held / count_units) / 12 + 1
                then 'the holdout is unlike the rest'
        end as fault
    from draws
)

select * from faults
where fault is not null

union all

select
    event_id,
    'a group is not at its share' as fault
from ranked
group by event_id, lot
having abs(sum(held) - sum(holdout_share)) > 1.000001

union all

-- What the plan calls its holdout must be what was drawn.
select
    plan.event_id,
    'a product is not in the arm that it drew' as fault
from {{ keyed(ref('markdown_plan')) }} as plan
inner join {{ ref('int_sellthrough__selection') }} as products
    on plan.event_id = products.event_id and plan.stock_id = products.stock_id
inner join {{ ref('int_sellthrough__events') }} as events on plan.event_id = events.event_id
where
    plan.arm in ('holdout', 'optimized', 'supply_side')
    and (
        (plan.arm = 'holdout') != (products.trial_arm = 'holdout') and products.is_first_draw
        or (
            events.trial_start_day is null
            and events.holdout_share > 0
            and events.holdout_share < 1
            and not coalesce(products.is_first_draw, false)
        )
    )
