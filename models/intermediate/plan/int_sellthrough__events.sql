-- depends_on: {{ ref('sellthrough__input_gate') }}, {{ ref('sellthrough__history_check') }}
with catalogue as (
    select coalesce({{ exact_sum('stock_value') }}, 0) as stock_value
    from {{ ref('int_sellthrough__stock_position') }}
)

select
    events.event_id,
    events.start_date,
    {{ day_number('events.start_date') }} as start_day,
    events.weeks,
    events.is_permanent,
    {{ money_target('events', 'catalogue.stock_value') }} * (1 - events.manual_share) as stock_value_target,
    {{ money_target('events', 'catalogue.stock_value') }} * events.manual_share as manual_stock_value,
    events.stock_depth_target,
    events.is_open,
    events.has_exits,
    {{ day_number('events.exit_date') }} as exit_day,
    events.salvage_share,
    events.source_row,
    events.holdout_share,
    events.objective,
    events.keep_stock_depth,
    events.markdown_budget * (1 - events.manual_share) as markdown_budget,
    {% for name in rule_names() if name != 'markdown_budget' %}
    events.{{ name }},
    {% endfor %}
    currency.price_decimals,
    greatest(currency.price_decimals, currency.currency_decimals) as shelf_decimals,
    timeline.is_weekly as has_weekly_prices,
    catalogue.stock_value as catalogue_value,
    {{ day_number('events.start_date') }} <= timeline.last_day as is_past,
    {{ week_number(day_number('events.start_date')) }} - timeline.last_week - 1 as lead_weeks
from {{ ref('stg_sellthrough__events') }} as events
cross join catalogue
cross join {{ ref('int_sellthrough__currency') }} as currency
cross join {{ ref('int_sellthrough__timeline') }} as timeline
