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
    {% for name in rule_names() %}
    coalesce({{ name }}, {{ rule_default(name) }}) as {{ name }},
    {% endfor %}
    source_row
from {{ ref('raw_sellthrough__events') }}
where severity is null
