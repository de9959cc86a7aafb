select
    event_id,
    start_date,
    stock_value_target,
    stock_value_target_is_share,
    stock_depth_target,
    cast(coalesce(weeks, 1) as integer) as weeks,
    coalesce(holdout_share, 0.1) as holdout_share,
    coalesce(objective, 'profit_x_units') as objective,
    coalesce(keep_stock_depth, true) as keep_stock_depth,
    coalesce(is_permanent, objective = 'recovery', false) as is_permanent,
    coalesce(no_price_rises, {{ rule_default('no_price_rises') }}, true) as no_price_rises,
    {% for name in rule_names() if name != 'no_price_rises' %}
    coalesce({{ name }}, {{ rule_default(name) }}) as {{ name }},
    {% endfor %}
    source_row
from {{ ref('raw_sellthrough__events') }}
where severity is null
