-- depends_on: {{ ref('input_problems') }}
with catalogue as (
    select
        events.event_id,
        coalesce(
            {{ exact_sum('case when not (checked.is_uncounted or coalesce(kept_out.is_out_of_scope, false)) '
                ~ 'then stock.stock_value end') }},
            0
        ) as stock_value
    from {{ ref('stg_sellthrough__events') }} as events
    cross join {{ ref('int_sellthrough__stock_position') }} as stock
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as checked on stock.stock_id = checked.stock_id
    left join {{ ref('int_sellthrough__kept_out_items') }} as kept_out
        on events.event_id = kept_out.event_id and stock.item_id = kept_out.item_id
    group by events.event_id
),

starts as (
    select
        event_id,
        {{ day_number('start_date') }} as start_day,
        holdout_share > 0 and holdout_share < 1 as has_holdout
    from {{ ref('stg_sellthrough__events') }}
),

-- The sale that an event goes on with.
trials as (
    select
        starts.event_id,
        max(runs.trial_start_day) as start_day
    from starts
    inner join {{ ref('int_sellthrough__published_events') }} as runs
        on starts.event_id = runs.event_id and {{ stands_beside('runs', 'starts') }}
    where {{ goes_on('runs.last_price_day', 'runs.has_holdout', 'starts.start_day', 'starts.has_holdout') }}
    group by starts.event_id
),

-- `withdraw --from` ends the event, and so also a run that is planned later and starts before that day.
endings as (
    select
        events.event_id,
        min(runs.ended_on) as ended_on
    from {{ ref('stg_sellthrough__events') }} as events
    inner join {{ ref('int_sellthrough__published_events') }} as runs
        on events.event_id = runs.event_id and events.start_date < runs.ended_on and runs.is_standing
    where events.is_permanent or runs.ended_on < events.start_date + 7 * events.weeks
    group by events.event_id
),

draws as (
    select
        runs.event_id,
        min_by(runs.holdout_by, runs.start_day) as holdout_by
    from {{ ref('int_sellthrough__published_events') }} as runs
    inner join trials on runs.event_id = trials.event_id and runs.trial_start_day = trials.start_day
    where runs.has_started and runs.has_holdout
    group by runs.event_id
),

group_targets as (
    select distinct event_id from {{ lever_rows('group_targets') }} as targets
    where coalesce(stock_value_target, stock_depth_target) is not null
)

select
    events.event_id,
    events.start_date,
    {{ day_number('events.start_date') }} as start_day,
    events.weeks,
    events.is_permanent,
    endings.ended_on,
    {{ money_target('events', 'catalogue.stock_value') }} * (1 - events.manual_share) as stock_value_target,
    {{ money_target('events', 'catalogue.stock_value') }} * events.manual_share as manual_stock_value,
    events.stock_depth_target,
    events.is_open,
    {% if var('cold_start') == 'assume' and var('demand_model') == 'split' and var('wape_threshold') == 'auto' %}
    events.objective = 'recovery'
    and coalesce(events.stock_value_target, events.stock_depth_target) is null
    and group_targets.event_id is null as may_assume,
    {% else %}
    false as may_assume,
    {% endif %}
    events.has_exits,
    {{ day_number('events.exit_date') }} as exit_day,
    events.salvage_share,
    events.source_row,
    events.holdout_share,
    trials.start_day as trial_start_day,
    draws.holdout_by as earlier_holdout_by,
    events.objective,
    events.keep_stock_depth,
    events.markdown_budget * (1 - events.manual_share) as markdown_budget,
    {% for name in rule_names() if name != 'markdown_budget' %}
    events.{{ name }},
    {% endfor %}
    shop.currency,
    shop.price_decimals,
    shop.shelf_decimals,
    timeline.is_weekly as has_weekly_prices,
    catalogue.stock_value as catalogue_value,
    events.is_past,
    events.plan_stamp,
    {{ enough_observations() }} as enough_observations,
    {{ week_number(day_number('events.start_date')) }} - timeline.last_week - 1 as lead_weeks
from {{ ref('stg_sellthrough__events') }} as events
inner join catalogue on events.event_id = catalogue.event_id
cross join {{ home_market() }} as shop
cross join {{ ref('int_sellthrough__timeline') }} as timeline
left join trials on events.event_id = trials.event_id
left join draws on events.event_id = draws.event_id
left join endings on events.event_id = endings.event_id
left join group_targets on events.event_id = group_targets.event_id
