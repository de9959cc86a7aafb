-- The markdowns that an event's earlier runs leave to its next one: those still in force when that starts. A
-- permanent run also takes over from one that ends on its eve.
with candidates as (
    select
        events.event_id,
        prices.stock_id,
        prices.price,
        prices.full_price,
        ledger.price as published_price,
        ledger.full_price as published_full_price,
        ledger.depth,
        ledger.arm,
        prices.start_day,
        least(ledger.prior_price, prices.struck_price) as prior_price,
        prices.to_day > {{ last_price_day('events') }} as outlasts_plan,
        row_number() over (
            partition by events.event_id, prices.stock_id order by prices.start_day desc, prices.price asc
        ) as precedence
    from {{ ref('int_sellthrough__events') }} as events
    inner join {{ ref('int_sellthrough__evidence_ahead') }} as prices
        on events.event_id = prices.event_id and {{ stands_beside('prices', 'events') }}
    inner join {{ ref('int_sellthrough__ledger_prices') }} as ledger
        on prices.run_number = ledger.run_number and prices.stock_id = ledger.stock_id
    where
        not events.is_past
        and prices.is_carried_on
        and prices.from_day <= events.start_day
        and prices.to_day >= events.start_day - case when events.is_permanent and not ledger.is_ended then 1 else 0 end
),

releases as (
    select distinct
        event_id,
        item_id
    from {{ ref('int_sellthrough__requests') }}
    where lever = 'overrides' and keeps_out
),

markdowns as (
    select
        candidates.event_id,
        candidates.stock_id,
        products.item_id,
        candidates.price,
        case
            when candidates.price = candidates.published_price and products.full_price = candidates.published_full_price
                then candidates.depth
            else {{ shown_depth('candidates.price', 'products.full_price') }}
        end as depth,
        candidates.arm,
        candidates.prior_price,
        candidates.outlasts_plan,
        -- An override at the full price ends its markdown.
        releases.item_id is not null as is_released,
        case when products.stock_units > 0 then candidates.start_day end as stocked_start_day
    from candidates
    inner join {{ ref('int_sellthrough__catalogue') }} as products on candidates.stock_id = products.stock_id
    left join releases on candidates.event_id = releases.event_id and products.item_id = releases.item_id
    where candidates.precedence = 1 and candidates.price < products.full_price
),

-- A size that was sold out while its style was cut deeper has to join the others, like one that was never on sale.
judged as (
    select
        *,
        stocked_start_day < max(stocked_start_day) over style
        -- The least depth of the latest run.
        and depth < min_by(depth, depth - stocked_start_day) over style as is_left_behind
    from markdowns
    window style as (partition by event_id, item_id)
)

select
    event_id,
    stock_id,
    item_id,
    price,
    depth,
    arm,
    prior_price,
    outlasts_plan,
    is_released
from judged
where is_released or not coalesce(is_left_behind, false)
