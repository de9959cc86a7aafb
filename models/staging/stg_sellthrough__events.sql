{{ config(materialized='view') }}
{% set terms = [
    'event_id', 'start_date', 'stock_value_target', 'stock_value_target_is_share', 'stock_depth_target', 'weeks',
    'objective', 'keep_stock_depth', 'is_permanent', 'exit_date', 'salvage_share',
] %}

with exits as (
    select max(exit_date) as last_exit_date
    from {{ ref('stg_sellthrough__products') }}
    where stock_units > 0
),

-- A clearance stays one when its last product has gone. As `profit`, it would turn to the year-round range.
clearances as (
    select distinct event_id
    from {{ ref('raw_sellthrough__ledger') }}
    where fate = 'standing' and objective = 'recovery'
),

dated as (
    select
        events.*,
        coalesce(events.start_date, {{ date_of_day('timeline.last_day + 1') }}) as first_date
    from {{ lever_rows('events') }} as events
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
),

given as (
    select
        events.*,
        events.stock_value_target is null or events.stock_depth_target is null as is_open,
        events.exit_date is not null or coalesce(exits.last_exit_date >= events.first_date, false) as has_exits,
        clearances.event_id is not null as was_clearance
    from dated as events
    cross join exits
    left join clearances on events.event_id = clearances.event_id
),

aimed as (
    select
        *,
        case
            when objective is not null then objective
            when not is_open then 'profit_x_units'
            when has_exits or was_clearance then 'recovery'
            else 'profit'
        end as aim
    from given
),

filled as (
    select
        event_id,
        first_date as start_date,
        stock_value_target,
        stock_value_target_is_share,
        stock_depth_target,
        is_open,
        cast(coalesce(weeks, 1) as integer) as weeks,
        -- With no targets the draw is over every product, and not only those on sale.
        coalesce(
            holdout_share, case when coalesce(stock_value_target, stock_depth_target) is null then 0.05 else 0.1 end
        ) as holdout_share,
        aim as objective,
        coalesce(keep_stock_depth, true) as keep_stock_depth,
        coalesce(is_permanent, aim = 'recovery') as is_permanent,
        exit_date,
        salvage_share,
        has_exits,
        total_sell_through,
        coalesce(no_price_rises, {{ rule_default('no_price_rises') }}, true) as no_price_rises,
        {% for name in rule_names() if name != 'no_price_rises' %}
        coalesce({{ name }}, {{ rule_default(name) }}) as {{ name }},
        {% endfor %}
        source_row
    from aimed
)

-- A review changes the plan that it is of, so `plan_stamp` knows that plan by what it was made from. Levers and rules
-- are left out: a merchandiser may need to change those to make room for the review.
select
    filled.*,
    filled.start_date <= timeline.last_date as is_past,
    'plan ' || {{ row_hash(terms + ['timeline.catalogue_checksum', 'timeline.last_day']) }} as plan_stamp
from filled
cross join {{ ref('int_sellthrough__timeline') }} as timeline
