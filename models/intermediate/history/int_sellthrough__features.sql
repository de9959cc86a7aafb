with wanted as (
    select
        product_id,
        0 as from_week
    from {{ ref('stg_sellthrough__products') }}
),

features as (
    {{ feature_rows('wanted') }}
)

select * from features
