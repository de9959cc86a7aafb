{% set slack = 0.0001 %}

-- Each feasible cell is scored again from the folds' own rows.
with forecasts as (
    select
        folds.*,
        products.product_group
    from {{ keyed(ref('fold_forecasts')) }} as folds
    inner join {{ ref('stg_sellthrough__products') }} as products on folds.stock_id = products.stock_id
),

depths as (
    select
        ladder.depth,
        count(*) as observations
    from (select distinct depth from {{ ref('feasible_region') }}) as ladder
    inner join forecasts on {{ is_near_rung('forecasts.depth', 'ladder.depth') }}
    group by ladder.depth
),

cells as (
    select
        region.product_group,
        region.depth,
        max(region.wape) as reported_wape,
        max(region.observations) as reported_observations,
        count(forecasts.units_sold) as observations,
        max(depths.observations) as observations_at_depth,
        sum(forecasts.units_sold) as units_sold,
        sum(forecasts.expected_units) as expected_units,
        sum(power(forecasts.units_sold - forecasts.expected_units, 2)) as squared_error,
        {{ wape('forecasts.units_sold', 'forecasts.forecast_units') }} as wape,
        sum({{ count_noise('forecasts.expected_units') }}) / nullif(sum(forecasts.units_sold), 0) as noise_wape
    from {{ ref('feasible_region') }} as region
    left join depths on region.depth = depths.depth
    left join forecasts
        on region.product_group = forecasts.product_group and {{ is_near_rung('forecasts.depth', 'region.depth') }}
    where region.is_feasible
    group by region.product_group, region.depth
)

select * from cells
where
    not coalesce(
        observations = reported_observations
        and {{ is_seen_enough('observations', 'observations_at_depth') }}
        and abs(wape - reported_wape) <= {{ slack }}
        {% if var('wape_threshold') == 'auto' %}
        and {{ is_error_bearable('wape - ' ~ slack, 'noise_wape + ' ~ slack) }}
        and {{ is_level_bearable(
            log_bias('units_sold', 'expected_units'),
            '(' ~ log_bias_error('units_sold', 'expected_units', 'squared_error') ~ ' + ' ~ slack ~ ')'
        ) }},
        {% else %}
        and wape <= {{ var('wape_threshold') | float }} + {{ slack }},
        {% endif %}
        false
    )
