{% set scored_rows = 40000 %}

-- Every product's features for the week to plan, and for the weeks that still have to be forecast. A large chain
-- is scored on a sample of its styles and locations, with about `scored_rows` in stock.
with needed as (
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
),

features as (
    {{ feature_rows('wanted') }}
)

select * from features
