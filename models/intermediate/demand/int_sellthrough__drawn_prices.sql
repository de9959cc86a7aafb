-- A run draws an item's arm once, when the item is first priced in the event.
with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

published as (
    select
        prices.event_id,
        prices.stock_id,
        coalesce(prices.trial_unit, prices.item_id) as unit,
        prices.product_group,
        prices.full_price,
        prices.current_price,
        prices.ithax_depth,
        coalesce(prices.depth, {{ depth_of('prices.current_price', 'prices.full_price') }}) as depth,
        coalesce(prices.arm, prices.catalogue_arm) as arm,
        runs.start_day,
        runs.end_day,
        min(runs.start_day) over (partition by runs.event_id, prices.item_id) as first_day
    from {{ ref('int_sellthrough__ledger_rows') }} as prices
    inner join {{ ref('int_sellthrough__published_events') }} as runs on prices.run_number = runs.run_number
    -- Where the optimiser chose what went on sale, staying off sale is an outcome of the draw too.
    where runs.is_standing and (prices.price is not null or (runs.is_open and prices.ithax_depth is not null))
),

-- Within a stratum, chance alone decides the lot: the depth of an explored item, or else the side of the holdout.
drawn as (
    select
        published.stock_id,
        published.unit,
        {{ week_number('published.start_day + 3') }} as week_number,
        published.start_day,
        concat_ws(
            ' ',
            published.event_id,
            published.start_day,
            published.product_group,
            case
                when published.arm = 'exploration'
                    then 'from ' || cast(round(20 * (1 - published.current_price / published.full_price)) as integer)
                else 'at ' || cast(round(1000 * published.ithax_depth) as integer)
            end
        ) as stratum,
        case
            when published.arm = 'exploration' then cast(cast(round(1000 * published.depth) as integer) as string)
            when published.arm = 'holdout' then 'holdout'
            else 'treatment'
        end as lot,
        published.depth
    from published
    cross join timeline
    where
        published.start_day = published.first_day
        and published.end_day >= published.start_day + 6
        and published.arm in ('exploration', 'holdout', 'optimized', 'supply_side')
        and {{ week_number('published.start_day + 3') }} between timeline.first_week and timeline.last_week
)

select
    stock_id,
    week_number,
    min(stratum) as stratum,
    min(lot) as lot,
    min(unit) as unit,
    min(depth) as depth
from drawn
group by stock_id, week_number
having count(*) = 1
