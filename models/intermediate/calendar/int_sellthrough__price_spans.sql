with own as (
    select
        *,
        '' as viewpoint
    from {{ ref('int_sellthrough__own_prices') }}
),

laid as (
    select
        *,
        '' as viewpoint
    from {{ ref('int_sellthrough__published_prices') }}
),

spans as (
    {{ price_spans('own', 'laid') }}
)

select * from spans
