{# Standard deviations of a log bias, before any data: a level's, a depth's in the shop, and a group's own from that. #}
{% set level_sd, depth_sd, group_sd = 0.2, 0.2, 0.07 %}
{# The weeks of one markdown share their error, so a cell leans on its depth as if it had so many times fewer rows. #}
{% set weeks_a_markdown = 3 %}
{# The other groups excuse no more of a cell's own bias than so many of its standard errors. #}
{% set most_excused = 2 %}

-- An error that a group has at every depth misleads no choice between depths, so a cell is set against its group's
-- weeks at full price. A thin cell leans on the other groups at its depth, where a faulty curve shows too.
with sums as (
    select
        product_group,
        depth,
        units_sold,
        expected_units,
        squared_error
    from {{ ref('int_sellthrough__cell_errors') }}

    union all

    select
        product_group,
        0 as depth,
        units_sold,
        expected_units,
        squared_error
    from {{ ref('int_sellthrough__depth_errors') }}
    where {{ is_near_rung('depth', 0) }}
),

totals as (
    select
        product_group,
        depth,
        {{ exact_sum('units_sold') }} as units_sold,
        {{ exact_sum('expected_units') }} as expected_units,
        {{ exact_sum('squared_error', digits=32) }} as squared_error
    from sums
    group by product_group, depth
),

biases as (
    select
        product_group,
        depth,
        {{ log_bias('units_sold', 'expected_units') }} as log_bias,
        {{ log_bias_error('units_sold', 'expected_units', 'squared_error') }} as standard_error
    from totals
),

cells as (
    select
        biases.*,
        biases.log_bias - coalesce(plain.log_bias / (1 + power(plain.standard_error / {{ level_sd }}, 2)), 0)
            as log_lift_bias,
        1 / (power(biases.standard_error, 2) + power({{ group_sd }}, 2)) as weight
    from biases
    left join biases as plain on biases.product_group = plain.product_group and plain.depth = 0
    where biases.depth > 0
),

depths as (
    select
        depth,
        {{ exact_sum('weight * log_lift_bias') }} / ({{ exact_sum('weight') }} + power({{ depth_sd }}, -2))
            as log_lift_bias
    from cells
    group by depth
),

estimates as (
    select
        cells.*,
        depths.log_lift_bias
        + (cells.log_lift_bias - depths.log_lift_bias)
        / (1 + {{ weeks_a_markdown }} * power(cells.standard_error / {{ group_sd }}, 2)) as pooled_bias,
        sign(cells.log_lift_bias)
        * greatest(abs(cells.log_lift_bias) - {{ most_excused }} * cells.standard_error, 0) as proven_bias
    from cells
    inner join depths on cells.depth = depths.depth
)

select
    product_group,
    depth,
    log_bias,
    standard_error,
    exp(case when abs(proven_bias) > abs(pooled_bias) then proven_bias else pooled_bias end) - 1 as lift_bias
from estimates
