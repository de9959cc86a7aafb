with catalogue as (
    select distinct product_group from {{ ref('int_sellthrough__stock_position') }}
),

ladder as (
    select distinct depth from {{ ref('int_sellthrough__event_bands') }}
),

cells as (
    select
        catalogue.product_group,
        ladder.depth
    from catalogue
    cross join ladder
),

-- The window is fixed, so that one event's ladder cannot change another event's region.
scored as (
    select
        cells.product_group,
        cells.depth,
        {{ exact_sum('errors.absolute_error') }} / nullif({{ exact_sum('errors.units_sold') }}, 0) as wape,
        cast(coalesce(sum(errors.observations), 0) as bigint) as observations
    from cells
    left join {{ ref('int_sellthrough__depth_errors') }} as errors
        on
            cells.product_group = errors.product_group
            and errors.depth - cells.depth between -0.0255 and 0.0245
    group by cells.product_group, cells.depth
)

select
    product_group,
    depth,
    wape,
    observations,
    coalesce(wape <= {{ var('wape_threshold') | float }} and observations >= {{ var('min_observations') | int }}, false)
        as is_feasible
from scored
