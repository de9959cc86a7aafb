with errors as (
    select * from {{ ref('int_sellthrough__depth_errors') }}
),

ladder as (
    select distinct depth from {{ ref('int_sellthrough__event_bands') }}
),

group_totals as (
    select
        product_group,
        fold,
        {{ exact_sum('units_sold') }} as units_sold,
        {{ exact_sum('expected_units') }} as expected_units
    from errors
    group by product_group, fold
)

select
    errors.product_group,
    ladder.depth,
    errors.fold,
    cast(sum(errors.observations) as bigint) as observations,
    {% for name in ['units_sold', 'expected_units', 'absolute_error', 'count_noise'] %}
    {{ exact_sum('errors.' ~ name) }} as {{ name }},
    {% endfor %}
    {{ exact_sum('errors.squared_error', digits=32) }} as squared_error,
    max(group_totals.units_sold) as group_units_sold,
    max(group_totals.expected_units) as group_expected_units
from errors
inner join ladder on {{ is_near_rung('errors.depth', 'ladder.depth') }}
inner join group_totals on errors.product_group = group_totals.product_group and errors.fold = group_totals.fold
group by errors.product_group, ladder.depth, errors.fold
