with events as (
    select
        *,
        {{ day_number('start_date') }} as start_day
    from {{ ref('int_sellthrough__events') }}
    where not is_past
),

requests as (
    select * from {{ ref('int_sellthrough__requests') }}
    where keeps_out or (stock_units > 0 and not has_exited)
),

item_requests as (
    select
        event_id,
        item_id,
        max(keeps_out) as is_excluded,
        max(not keeps_out) as is_included,
        max(lever = 'overrides' and not keeps_out) as is_overridden,
        coalesce(
            min(case when lever = 'overrides' and not keeps_out then depth end),
            min(case when lever = 'inclusions' then depth end)
        ) as fixed_depth
    from requests
    group by event_id, item_id
),

excluded_groups as (
    select distinct
        events.event_id,
        exclusions.product_group
    from {{ ref('stg_sellthrough__exclusions') }} as exclusions
    inner join events on events.event_id = coalesce(exclusions.event_id, events.event_id)
    where exclusions.product_id is null
),

prior_prices as (
    select
        events.event_id,
        prices.product_id,
        min(prices.lowest_price) as price
    from events
    inner join {{ ref('int_sellthrough__recent_prices') }} as prices on events.start_day - 30 <= prices.last_day
    group by events.event_id, prices.product_id
),

-- The prices of other published events, from 30 days before this one to its end.
published as (
    select
        events.event_id,
        prices.product_id,
        max(others.end_day >= events.start_day) as is_taken,
        min(case when others.start_day < events.start_day then prices.price end) as price_before
    from events
    inner join {{ ref('int_sellthrough__published_events') }} as others
        on
            events.event_id != others.event_id
            and others.is_current
            and others.end_day >= events.start_day - 30
            and others.start_day < events.start_day + 7 * events.weeks
    inner join {{ ref('published_plans') }} as prices on others.event_id = prices.event_id
    group by events.event_id, prices.product_id
)

select
    events.event_id,
    stock.*,
    today.current_price,
    -- The current price is taken to stand until the event.
    least(prior_prices.price, published.price_before, today.current_price, stock.full_price) as prior_price,
    coalesce(published.is_taken, false) as is_taken,
    (events.start_day - today.change_day) / 7 as weeks_since_change,
    (events.start_day - stock.launch_day) / 7 as weeks_on_sale,
    cast(ceil((stock.exit_day - events.start_day + 1) / 7) as double) as weeks_to_exit,
    coalesce(item_requests.is_included, false) as is_included,
    coalesce(item_requests.is_overridden, false) as is_overridden,
    -- A request for a product outranks the exclusion of its group.
    coalesce(item_requests.is_excluded, excluded_groups.event_id is not null) as is_excluded,
    item_requests.fixed_depth,
    overrides.price as override_price,
    overrides.note as override_note
from events
cross join {{ ref('int_sellthrough__stock_position') }} as stock
inner join {{ ref('int_sellthrough__price_position') }} as today on stock.product_id = today.product_id
left join prior_prices on events.event_id = prior_prices.event_id and stock.product_id = prior_prices.product_id
left join published on events.event_id = published.event_id and stock.product_id = published.product_id
left join item_requests on events.event_id = item_requests.event_id and stock.item_id = item_requests.item_id
left join requests as overrides
    on
        events.event_id = overrides.event_id
        and stock.product_id = overrides.product_id
        and overrides.lever = 'overrides'
        and not overrides.keeps_out
left join excluded_groups
    on events.event_id = excluded_groups.event_id and stock.product_group = excluded_groups.product_group
where stock.exit_day is null or stock.exit_day >= events.start_day
