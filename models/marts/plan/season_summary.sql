{# In a formula, @ stands for a scenario's prefix, or for a figure's name. #}
{% set figures = ['units', 'revenue', 'leftover', 'cash'] %}
{% set measures = {
    'units': '@units', 'revenue': '@revenue', 'markdown_cost': '@units * net_full_price - @revenue',
    'margin': '@revenue - @units * unit_cost', 'leftover_units': '@leftover', 'cash': '@cash',
} %}
{% set cash_so_far = 'cash + case when has_exited then leftover * salvage_value else 0 end' %}
{% set ranged = ['margin', 'leftover_units', 'cash'] %}

with products as (
    select
        *,
        max(has_path) over (partition by event_id) as is_planned,
        count(first_units) over (partition by event_id) > 0 as has_first_plan
    from {{ ref('int_sellthrough__season_figures') }}
),

-- A product that no earlier run has planned counts in the first plan as it does in today's.
scenarios as (
    {% for scenario, own, units_so_far, condition in [
        ('plan', 'plan_@', 'units', 'is_planned'),
        ('no_further_cut', 'idle_@', 'units', 'is_planned'),
        ('first_plan', 'coalesce(first_@, plan_@)', 'coalesce(first_units_so_far, units)', 'has_first_plan'),
        ('actual', '@', 'units', 'has_begun'),
    ] %}
    select
        event_id,
        '{{ scenario }}' as scenario,
        department,
        product_group,
        exit_day,
        has_exited,
        net_full_price,
        unit_cost,
        own_variance,
        {{ units_so_far }} as units_so_far,
        {% for figure in figures %}
        {% for end in ['weak', 'strong'] %}
        {{ end ~ '_' ~ figure if scenario == 'plan' else 'cast(null as double)' }} as {{ end }}_{{ figure }},
        {% endfor %}
        {% endfor %}
        {% for figure in figures[:-1] %}
        {{ own | replace('@', figure) }} as {{ figure }},
        {% endfor %}
        {{ cash_so_far if scenario == 'actual' else own | replace('@', 'cash') }} as cash
    from products
    where {{ condition }}
    {{ 'union all' if not loop.last }}
    {% endfor %}
),

measured as (
    select
        event_id,
        scenario,
        department,
        product_group,
        exit_day,
        has_exited,
        own_variance,
        {% for name, formula in measures.items() %}
        {{ formula | replace('@', '') }} as {{ name }},
        {% if name in ranged %}
        {% for end in ['weak', 'strong'] %}
        {{ formula | replace('@', end ~ '_') }} - ({{ formula | replace('@', '') }}) as {{ end }}_{{ name }},
        {% endfor %}
        {% endif %}
        {% endfor %}
        units_so_far
    from scenarios
),

-- The products' shared error adds up, and their own errors partly cancel.
totals as (
    select
        event_id,
        scenario,
        department,
        product_group,
        {% for name in measures %}
        case when count({{ name }}) = count(*) then sum({{ name }}) end as {{ name }},
        {% endfor %}
        {% for name in ranged %}
        {% for end in ['weak', 'strong'] %}
        {% set gap = end ~ '_' ~ name %}
        sign(sum({{ gap }})) * sqrt(power(sum({{ gap }}), 2) + sum(own_variance * power({{ gap }}, 2))) as {{ gap }},
        {% endfor %}
        {% endfor %}
        sum(units_so_far) as units_so_far,
        max(exit_day) as exit_day,
        min(has_exited) as is_over
    from measured
    group by event_id, scenario, rollup(department, product_group)
    -- The products with no department have no subtotal, which could not be told from the total.
    having grouping(department) = 1 or grouping(product_group) = 0 or department is not null
),

ranges as (
    select
        *,
        {% for name in ranged %}
        {% for bound, pick in [('low', 'least'), ('high', 'greatest')] %}
        case when scenario = 'plan' then {{ name }} + {{ pick }}(weak_{{ name }}, strong_{{ name }}, 0) end
            as {{ name }}_{{ bound }},
        {% endfor %}
        {% endfor %}
        nullif(units + leftover_units, 0) as season_units
    from totals
)

select
    event_id,
    scenario,
    department,
    product_group,
    units,
    revenue,
    markdown_cost,
    margin,
    leftover_units,
    units / season_units as sell_through,
    cash,
    cash_low,
    cash_high,
    margin_low,
    margin_high,
    -- Later plans answer weak sales with deeper cuts, so the whole swing in cash may turn up here.
    case when scenario = 'plan' then greatest(markdown_cost + cash - cash_high, least(markdown_cost, 0)) end
        as markdown_cost_low,
    markdown_cost + cash - cash_low as markdown_cost_high,
    case when leftover_units_low < 0 then 0 else leftover_units_low end as leftover_units_low,
    case when leftover_units_high > season_units then season_units else leftover_units_high end as leftover_units_high,
    case when leftover_units_high > season_units then 0 else 1 - leftover_units_high / season_units end
        as sell_through_low,
    case when leftover_units_low < 0 then 1 else 1 - leftover_units_low / season_units end as sell_through_high,
    units_so_far,
    {{ date_of_day('exit_day') }} as exit_date,
    is_over
from ranges
