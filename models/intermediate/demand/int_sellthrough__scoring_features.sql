-- Every product's features, for the week to plan and the weeks that still have to be forecast.
with first_needed as (
    select min(week_number) as from_week
    from {{ ref('int_sellthrough__weeks') }}
    where
        is_to_plan
        or week_number in (
            select scored.week_number from {{ ref('int_sellthrough__scored_weeks') }} as scored
            where not scored.is_kept
        )
),

wanted as (
    select distinct
        products.item_id,
        first_needed.from_week
    from {{ ref('stg_sellthrough__products') }} as products
    cross join first_needed
),

features as (
    {{ feature_rows('wanted') }}
)

select * from features
