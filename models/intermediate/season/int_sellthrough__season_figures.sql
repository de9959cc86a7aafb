{% set figures = ['units', 'revenue', 'leftover', 'cash'] %}
{% set scenarios = ['plan', 'idle', 'weak', 'strong'] %}

-- The ledger has these figures from the first run that planned the product.
with first_plans as (
    select
        ledger.event_id,
        {{ stock_id('ledger.product_id', 'ledger.location_id') }} as stock_id,
        {% for figure in figures %}
        ledger.first_{{ figure }},
        {% endfor %}
        cast(floor((timeline.last_day + 4 - runs.start_day) / 7) as integer) as weeks_since,
        ledger.first_units_to_come,
        row_number() over (partition by ledger.event_id, ledger.product_id, ledger.location_id order by runs.start_day)
            as precedence
    from {{ ref('raw_sellthrough__ledger_products') }} as ledger
    inner join {{ ref('int_sellthrough__published_events') }} as runs on ledger.run_number = runs.run_number
    inner join {{ ref('int_sellthrough__events') }} as events on runs.event_id = events.event_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    where runs.has_started and (runs.start_day < events.start_day or events.is_past) and ledger.first_units is not null
)

select
    actuals.*,
    ahead.stock_id is not null as has_path,
    {% for scenario in scenarios %}
    actuals.units + coalesce(ahead.{{ scenario }}_units, 0) as {{ scenario }}_units,
    actuals.revenue + coalesce(ahead.{{ scenario }}_revenue, 0) as {{ scenario }}_revenue,
    coalesce(ahead.{{ scenario }}_leftover, actuals.leftover) as {{ scenario }}_leftover,
    actuals.cash + coalesce(ahead.{{ scenario }}_cash, actuals.leftover * actuals.salvage_value) as {{ scenario }}_cash,
    {% endfor %}
    {% for figure in figures %}
    first_plans.first_{{ figure }},
    {% endfor %}
    case
        when first_plans.weeks_since > 0
            then
                first_plans.first_units
                - coalesce({{ element('first_plans.first_units_to_come', 'first_plans.weeks_since') }}, 0)
    end as first_units_so_far,
    coalesce(ahead.own_variance, 0) as own_variance,
    ahead.units_to_come
from {{ ref('int_sellthrough__season_actuals') }} as actuals
left join {{ ref('int_sellthrough__path_totals') }} as ahead
    on actuals.event_id = ahead.event_id and actuals.stock_id = ahead.stock_id
left join first_plans
    on
        actuals.event_id = first_plans.event_id
        and actuals.stock_id = first_plans.stock_id
        and first_plans.precedence = 1
