{{ config(post_hook="{{ sellthrough.record_plan() }}") }}

with achieved as (
    select
        event_id,
        count(distinct product_id) as count_products,
        sum({{ stock_value() }}) as stock_value,
        {{ stock_depth('ithax_price') }} as ithax_stock_depth,
        {{ stock_depth('price') }} as stock_depth,
        sum((full_price - price) * expected_units * exchange_rate) as expected_discount
    from {{ ref('markdown_plan') }}
    group by event_id
),

seasons as (
    select
        event_id,
        sum(plan_cash) as expected_cash,
        1 - sum(plan_leftover) / sum(stock_units) as sell_through
    from {{ ref('int_sellthrough__path_totals') }}
    group by event_id
),

pricing as (
    select
        event_id,
        max(detectable_uplift) as detectable_uplift,
        case when count(override_cost) = count(*) then sum(override_cost) end as override_cost
    from {{ ref('sellthrough__prices') }}
    group by event_id
),

horizons as (
    select
        events.event_id,
        case when count(*) = max(events.weeks) then avg(scores.wape) end as wape
    from {{ ref('int_sellthrough__events') }} as events
    inner join {{ ref('horizon_scores') }} as scores
        on scores.weeks_ahead - events.lead_weeks between 1 and events.weeks
    group by events.event_id
)

select
    events.event_id,
    events.start_date,
    events.weeks,
    events.objective,
    events.keep_stock_depth,
    case when events.is_past then 'past' else searches.status end as status,
    case
        when events.is_past
            then
                'The event starts within the recorded sales, so it is not planned again. '
                || 'Move start_date to plan another run.'
        else
            concat_ws(
                ' ',
                messages.message,
                case
                    when achieved.expected_discount is not null and horizons.wape is null
                        then 'It runs further ahead than the forecasts have been checked.'
                end,
                case
                    when
                        achieved.count_products > 0
                        and {{ is_eu_rule('events.prior_price_rule') }}
                        and events.has_weekly_prices
                        then 'Prior prices come from weekly averages, which can hide a lower price within a week.'
                end,
                case
                    when seasons.sell_through < events.sell_through_target - 0.005
                        then 'The rules do not let every product reach its sell-through target.'
                end
            )
    end as message,
    coalesce(achieved.count_products, 0) as count_products,
    events.stock_value_target,
    achieved.stock_value,
    events.stock_depth_target,
    case when not events.is_open then achieved.ithax_stock_depth end as ithax_stock_depth,
    achieved.stock_depth,
    {{ f1('achieved.stock_value', 'events.stock_value_target') }} as f1,
    {{ f2('achieved.stock_depth', 'events.stock_depth_target') }} as f2,
    searches.iterations,
    searches.method,
    achieved.expected_discount,
    pricing.detectable_uplift,
    events.manual_stock_value,
    pricing.override_cost,
    seasons.expected_cash,
    seasons.sell_through as exit_sell_through,
    horizons.wape as horizon_wape,
    events.is_permanent,
    coalesce(searches.is_overshot, false) as is_overshot,
    searches.holdout_by
from {{ ref('int_sellthrough__events') }} as events
left join {{ ref('sellthrough__searches') }} as searches on events.event_id = searches.event_id
left join {{ ref('sellthrough__event_messages') }} as messages on events.event_id = messages.event_id
left join achieved on events.event_id = achieved.event_id
left join seasons on events.event_id = seasons.event_id
left join pricing on events.event_id = pricing.event_id
left join horizons on events.event_id = horizons.event_id
