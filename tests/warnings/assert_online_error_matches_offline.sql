{{ config(severity='warn') }}

-- Drift: an event as a whole, or one of its groups, went much worse than the folds had promised.
with totals as (
    select
        event_id,
        start_date,
        product_group,
        sum(observations) as observations,
        sum(units_sold * wape) / nullif(sum(units_sold * offline_wape), 0) as wape_ratio,
        sum(units_sold * (bias - offline_bias)) / nullif(sum(units_sold), 0) as extra_bias
    from {{ ref('online_scores') }}
    where offline_wape is not null
    group by event_id, start_date, rollup(product_group)
)

-- The second term is what chance alone can do with so few products.
select * from totals
where
    observations >= 30
    and (wape_ratio > 1.25 + 2 / sqrt(observations) or abs(extra_bias) > 0.15 + 1 / sqrt(observations))
