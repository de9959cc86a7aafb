{% set is_kept_out = 'group_requests.is_excluded or kept_out.item_id is not null' %}
{% set typed_depth = 'case when not (' ~ is_kept_out ~ ') then reviewed.depth end' %}

with events as (
    select * from {{ ref('int_sellthrough__events') }}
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
        max(keeps_out and input != 'price_reviews') as is_excluded_for_good,
        max(not keeps_out) as is_included,
        max(lever = 'overrides' and not keeps_out) as is_overridden,
        coalesce(
            min(case when lever = 'overrides' and not keeps_out then depth end),
            min(case when lever = 'inclusions' then depth end)
        ) as fixed_depth
    from requests
    group by event_id, item_id
),

cells as (
    select distinct
        department,
        product_group,
        price_zone
    from {{ ref('int_sellthrough__catalogue') }}
),

-- What the exclusions and the targets ask of each group in each zone.
group_requests as (
    select
        events.event_id,
        coalesce(cells.department, '') as department,
        cells.product_group,
        coalesce(cells.price_zone, '') as price_zone,
        count(coalesce(exclusions.product_group, exclusions.price_zone)) > 0 as is_excluded,
        max(targets.target_group) as target_group
    from events
    cross join cells
    left join {{ lever_rows('exclusions') }} as exclusions
        on
            exclusions.product_id is null
            and events.event_id = coalesce(exclusions.event_id, events.event_id)
            and {{ lever_covers('exclusions', 'cells') }}
    left join {{ ref('int_sellthrough__group_targets') }} as targets
        on events.event_id = targets.event_id and {{ lever_covers('targets', 'cells') }}
    group by events.event_id, cells.department, cells.product_group, cells.price_zone
),

pools as (
    select
        pool_id,
        {{ exact_sum('stock_units', digits=32) }} as pool_units
    from {{ ref('int_sellthrough__catalogue') }}
    where pool_id is not null
    group by pool_id
),

stock as (
    select
        events.event_id,
        events.start_day,
        {% for name in [
            'stock_id', 'product_id', 'location_id', 'price_zone', 'item_id', 'size_run_id', 'pool_id', 'currency',
            'exchange_rate', 'product_name', 'product_group', 'style_id', 'full_price', 'unit_cost',
            'return_rate', 'launch_day', 'is_launched', 'has_known_age', 'cover', 'substitute_set', 'stock_units',
            'stock_value', 'department', 'is_replenished', 'cover_on_hand',
        ] %}
        stock.{{ name }},
        {% endfor %}
        {{ ticket_terms('events', 'markets') }},
        {{ exit_day('stock', 'events') }} as exit_day,
        {{ salvage_value('stock', 'events') }} as salvage_value,
        pools.pool_units,
        own.is_held as is_in_doubt,
        prices.current_price,
        prices.idle_price,
        prices.lowest_price,
        prices.change_day,
        prices.lent_from_day,
        prices.lent_to_day,
        prices.lent_price,
        coalesce(prices.returned_price, prices.idle_price) as returned_price,
        events.objective = 'recovery' as is_season,
        events.is_open,
        max(prices.lent_to_day) over (partition by events.event_id, stock.item_id) < {{ forever() }} as comes_back,
        coalesce(own.own_from_day between events.start_day + 1 and {{ last_price_day('events') }}, false)
            as has_own_sale_ahead,
        sum(stock.stock_units) over (partition by events.event_id, stock.item_id) as item_stock_units,
        max(prices.is_taken) over (partition by events.event_id, stock.item_id) as is_taken
    from events
    cross join {{ ref('int_sellthrough__stock_position') }} as stock
    inner join {{ ref('int_sellthrough__event_prices') }} as prices
        on events.event_id = prices.event_id and stock.stock_id = prices.stock_id
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as own on stock.stock_id = own.stock_id
    left join {{ ref('int_sellthrough__markets') }} as markets on stock.location_id = markets.location_id
    left join pools on stock.pool_id = pools.pool_id
    where stock.stock_units > 0 and coalesce({{ exit_day('stock', 'events') }} >= events.start_day, true)
),

carried as (
    select * from {{ ref('int_sellthrough__carried_prices') }}
    where not is_released
),

-- A size that is back in stock joins the markdown of the sizes that have stock, if the rules allow.
carried_items as (
    select
        carried.event_id,
        carried.item_id,
        min(carried.depth) as depth,
        min(carried.arm) as arm
    from carried
    inner join stock on carried.event_id = stock.event_id and carried.stock_id = stock.stock_id
    group by carried.event_id, carried.item_id
),

-- A sale that goes on keeps its draws.
earlier_arms as (
    select
        runs.event_id,
        ledger.item_id,
        max_by(ledger.catalogue_arm, case when ledger.catalogue_arm is not null then runs.start_day end)
            as catalogue_arm,
        min_by(ledger.trial_arm, case when ledger.trial_arm is not null and runs.has_holdout then runs.start_day end)
            as trial_arm
    from {{ ref('int_sellthrough__ledger_rows') }} as ledger
    inner join {{ ref('int_sellthrough__published_events') }} as runs on ledger.run_number = runs.run_number
    inner join events
        on
            runs.event_id = events.event_id
            and runs.trial_start_day = events.trial_start_day
            and {{ stands_beside('runs', 'events') }}
    group by runs.event_id, ledger.item_id
)

select
    stock.*,
    least(stock.lowest_price, stock.full_price) as prior_price,
    (stock.start_day - stock.change_day) / 7 as weeks_since_change,
    (stock.start_day - stock.launch_day) / 7 as weeks_on_sale,
    cast(ceil((stock.exit_day - stock.start_day + 1) / 7) as double) as weeks_to_exit,
    coalesce(item_requests.is_included, {{ typed_depth }} is not null) as is_included,
    coalesce(item_requests.is_overridden, false) or {{ typed_depth }} is not null as is_overridden,
    -- A request for a product outranks the exclusion of its group. An alert's hold is an exclusion of that kind.
    coalesce(
        item_requests.is_excluded,
        {{ is_kept_out }} or stock.is_in_doubt or (reviewed.item_id is not null and reviewed.depth is null)
    ) as is_excluded,
    stock.is_in_doubt and item_requests.item_id is null and not ({{ is_kept_out }}) as is_held,
    item_requests.item_id is null and coalesce(kept_out.is_out_of_scope, false) as is_out_of_scope,
    coalesce(group_requests.target_group, '') as target_group,
    reviewed.item_id is not null as is_reviewed,
    -- The last day of a review, unless the item would be kept out without it too.
    case
        when not ({{ is_kept_out }} or coalesce(item_requests.is_excluded_for_good, false)) then reviewed.review_day
    end as review_day,
    coalesce({{ typed_depth }}, item_requests.fixed_depth) as fixed_depth,
    coalesce(overrides.price, case when {{ typed_depth }} is not null then reviews.new_price end) as override_price,
    coalesce(overrides.note, case when {{ typed_depth }} is not null then 'typed in an earlier review' end)
        as override_note,
    carried_items.depth as carried_depth,
    carried_items.arm as carried_arm,
    carried.price as carried_price,
    carried.prior_price as carried_prior_price,
    coalesce(carried.outlasts_plan, false) as outlasts_plan,
    earlier_arms.catalogue_arm as earlier_catalogue_arm,
    earlier_arms.trial_arm as earlier_trial_arm
from stock
left join carried_items
    on stock.event_id = carried_items.event_id and stock.item_id = carried_items.item_id and not stock.is_taken
left join carried on stock.event_id = carried.event_id and stock.stock_id = carried.stock_id and not stock.is_taken
left join earlier_arms on stock.event_id = earlier_arms.event_id and stock.item_id = earlier_arms.item_id
left join item_requests on stock.event_id = item_requests.event_id and stock.item_id = item_requests.item_id
left join {{ ref('int_sellthrough__kept_out_items') }} as kept_out
    on stock.event_id = kept_out.event_id and stock.item_id = kept_out.item_id
left join {{ ref('int_sellthrough__reviewed_items') }} as reviewed
    on stock.event_id = reviewed.event_id and stock.item_id = reviewed.item_id
left join {{ ref('int_sellthrough__reviews') }} as reviews
    on stock.event_id = reviews.event_id and stock.stock_id = reviews.stock_id
left join requests as overrides
    on
        stock.event_id = overrides.event_id
        and stock.stock_id = overrides.stock_id
        and overrides.lever = 'overrides'
        and not overrides.keeps_out
inner join group_requests
    on
        stock.event_id = group_requests.event_id
        and coalesce(stock.department, '') = group_requests.department
        and stock.product_group = group_requests.product_group
        and coalesce(stock.price_zone, '') = group_requests.price_zone
