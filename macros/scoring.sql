{#
    The features of one batch of products: for the week to plan, and for the weeks that still have to be forecast.
    A large chain is scored on a sample of its styles and locations, with about `scored_rows` in stock.
#}
{% macro scoring_rows(batch) %}
{%- set scored_rows = 40000 %}
with needed as (
    {{ sellthrough.weeks_to_score() }}
),

rate as (
    select {{ scored_rows }} / greatest(count(location_id), {{ scored_rows }}) as share
    from {{ ref('stg_sellthrough__products') }}
    where stock_units > 0
),

wanted as (
    select distinct
        products.size_run_id,
        case when products.draw < rate.share then needed.from_week else needed.plan_week end as from_week
    from {{ ref('int_sellthrough__product_history') }} as products
    cross join needed
    cross join rate
    cross join ({{ sellthrough.count_batches() }}) as batches
    where floor(1e6 * products.draw) % batches.count_batches = {{ batch }}
),

features as (
    {{ sellthrough.feature_rows('wanted') }}
)

select * from features
{% endmacro %}


{% macro weeks_to_score() -%}
    select
        min(week_number) as from_week,
        max(week_number) as plan_week
    from {{ ref('int_sellthrough__weeks') }}
    where
        is_to_plan
        or week_number in (
            select scored.week_number from {{ ref('int_sellthrough__scored_weeks') }} as scored
            where not scored.is_kept
        )
{%- endmacro %}


{% macro count_batches() -%}
    select cast(floor(coalesce(sum(count_weeks), 0) / {{ sellthrough.batch_rows() }}) + 1 as integer) as count_batches
    from {{ ref('int_sellthrough__product_history') }} as products
    inner join ({{ sellthrough.weeks_to_score() }}) as needed on products.last_week >= needed.from_week
{%- endmacro %}


{# A hook for the model that holds the first batch. #}
{% macro add_later_batches(relation) %}
    {% if execute %}
        {% for batch in range(1, run_query(sellthrough.count_batches()).rows[0][0] | int) %}
            {% do run_query('insert into ' ~ relation ~ ' ' ~ sellthrough.scoring_rows(batch)) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
