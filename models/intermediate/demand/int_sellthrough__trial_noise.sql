{# As ITEM_DISPERSION and MOST_DEVIATIONS in the library's results, whose analysis this noise is for. #}
{% set usual_dispersion, most_deviations = 0.15, 4 %}

-- How far items' sales fell from their forecasts in the folds, and how much of that was common to a group or a week.
with items as (
    select
        forecasts.week,
        min(products.product_group) as product_group,
        min(products.price_zone) as price_zone,
        {{ is_marked_down('max(forecasts.depth)') }} as is_cut,
        {{ exact_sum('forecasts.expected_units') }} as expected,
        {{ exact_sum('forecasts.units_sold') }} as sold
    from {{ keyed(ref('fold_forecasts')) }} as forecasts
    inner join {{ ref('stg_sellthrough__products') }} as products on forecasts.stock_id = products.stock_id
    group by forecasts.week, products.item_id
),

errors as (
    select
        *,
        -- Of the relative error, which `deviations` is in standard units.
        expected / (1 + {{ usual_dispersion }} * expected) as weight,
        (sold - expected) / sqrt(expected + {{ usual_dispersion }} * expected * expected) as deviations
    from items
    where expected > 0
),

spread as (
    select {{ most_deviations }} * sqrt({{ exact_sum('least(deviations * deviations, 16)') }} / count(*)) as most
    from errors
),

capped as (
    select
        errors.*,
        least(errors.deviations, spread.most) * sqrt(errors.weight) as error
    from errors
    cross join spread
),

{% for name, key in [('in_groups', 'week, product_group, price_zone'), ('in_weeks', 'week')] %}
{{ name }} as (
    select {{ exact_sum('products', digits=32) }} / nullif({{ exact_sum('weights', digits=32) }}, 0) as covariance
    from (
        select
            power({{ exact_sum('error') }}, 2) - {{ exact_sum('error * error') }} as products,
            power({{ exact_sum('weight') }}, 2) - {{ exact_sum('weight * weight') }} as weights
        from capped
        group by {{ key }}
    ) as pairs
),

{% endfor %}
whole as (
    select
        {% for name, rows in [('cut', 'is_cut'), ('all', 'true')] %}
        {{ exact_sum('case when ' ~ rows ~ ' then error * error - weight * weight / expected end') }}
        / nullif({{ exact_sum('case when ' ~ rows ~ ' then weight * weight end') }}, 0) as of_{{ name }},
        {% endfor %}
        count(*) as count_items
    from capped
)

select
    greatest(coalesce(whole.of_cut, whole.of_all) - greatest(in_groups.covariance, 0), 0.001) as cut_dispersion,
    greatest(whole.of_all - greatest(in_groups.covariance, 0), 0.001) as usual_dispersion,
    greatest(in_groups.covariance - in_weeks.covariance, 0.0001) as cluster_dispersion
from whole
cross join in_groups
cross join in_weeks
where whole.count_items > 0
