{{ config(materialized='view') }}

with seen as (
    select * from {{ ref('int_sellthrough__seen_prices') }}
    where count_members > 1
),

-- Up to each week: whether a zone's markdowns have mostly been those of single locations.
habits as (
    select
        price_zone,
        week_number,
        sum(sum(locality)) over (partition by price_zone order by week_number) > 0 as are_prices_local
    from seen
    group by price_zone, week_number
)

select
    seen.item_id,
    seen.week_number,
    case when habits.are_prices_local then seen.local_depth else seen.depth end as depth
from seen
inner join habits on seen.price_zone = habits.price_zone and seen.week_number = habits.week_number
