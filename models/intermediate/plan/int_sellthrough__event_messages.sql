with plans as (
    select
        prices.event_id,
        count(case when prices.left_out is null then 1 end) as count_on_sale,
        count(case when prices.left_out = 'waits' then 1 end) as count_waiting,
        count(*) - count(products.unit_cost) as count_without_cost,
        count(case when prices.obstacle = 'no_exit_date' then 1 end) as count_without_exit,
        min(prices.obstacle = 'no_feasible_depth') as has_no_feasible_depth,
        max(prices.arm = 'optimized') as is_optimized,
        count(prices.expected_units) > 0 as has_forecasts,
        count(case when products.is_overridden then prices.held_by end) as count_breaking_rules,
        count(case when prices.may_be_new and prices.arm not in ('inclusion', 'override') then 1 end) as count_unknown,
        count(case when prices.is_rise then 1 end) as count_rises,
        count(case when prices.is_below_cost then 1 end) as count_below_cost,
        count(listing.product_id) > 0 and count(products.price_zone) > 0 as is_shopify_chain,
        count(case when listing.is_by_hand and prices.left_out is null then 1 end) as count_by_hand,
        count(case when prices.left_out is null then listing.fixed_markets end) as count_in_fixed_markets
    from {{ ref('sellthrough__prices') }} as prices
    inner join {{ ref('int_sellthrough__selection') }} as products
        on prices.event_id = products.event_id and prices.stock_id = products.stock_id
    left join {{ ref('raw_sellthrough__shopify_listing') }} as listing on prices.product_id = listing.product_id
    group by prices.event_id
),

left_out as (
    select
        products.event_id,
        round(sum(case when products.reason = 'exited' then stock.stock_value end)) as exited,
        round(sum(case when products.reason = 'zero_seller' then stock.stock_value end)) as zero_seller,
        round(sum(case when products.reason = 'no_exit_date' then stock.stock_value end)) as no_exit_date
    from {{ keyed(ref('left_out_products')) }} as products
    inner join {{ ref('int_sellthrough__stock_position') }} as stock on products.stock_id = stock.stock_id
    where stock.is_launched
    group by products.event_id
),

reviewed as (
    select * from {{ ref('stg_sellthrough__price_reviews') }}
    where
        stock_id is not null
        and file_name in (select decisions.file_name from {{ ref('int_sellthrough__reviews') }} as decisions)
),

reviews as (
    select
        coalesce(reviewed.event_id, plan.event_id) as event_id,
        count(case when reviewed.is_rejected then 1 end) as count_rejected,
        count(reviewed.new_price) as count_typed,
        count(
            case
                when reviewed.is_decision then null
                when not coalesce({{ is_same_price('reviewed.planned_price', 'plan.price') }}, false) then 1
            end
        ) as count_moved
    from reviewed
    full join {{ keyed(ref('markdown_plan')) }} as plan
        on reviewed.event_id = plan.event_id and reviewed.stock_id = plan.stock_id
    group by coalesce(reviewed.event_id, plan.event_id)
    having count(reviewed.stock_id) > 0
),

unusable as (
    select sum(cast(message as integer)) as count_products from {{ ref('raw_sellthrough__products') }}
    where severity = 'unusable'
),

held as (
    select
        event_id,
        count(case when is_held then 1 end) as count_products
    from {{ ref('int_sellthrough__event_products') }}
    group by event_id
),

-- Of the products that Ithax puts on sale, the fifth with most cover.
slowest as (
    select
        event_id,
        sum(expected_units) as units,
        sum(ithax_expected_units) as ithax_units,
        sum(stock_value * (ithax_depth - depth)) / sum(stock_value) as depth_lost
    from (
        select
            prices.event_id,
            prices.expected_units,
            prices.ithax_expected_units,
            prices.depth,
            products.ithax_depth,
            products.stock_value,
            percent_rank() over (partition by prices.event_id order by products.cover desc) as share_slower
        from {{ ref('sellthrough__prices') }} as prices
        inner join {{ ref('int_sellthrough__selection') }} as products
            on prices.event_id = products.event_id and prices.stock_id = products.stock_id
        where products.ithax_depth > 0
    ) as ranked
    where share_slower <= 0.2
    group by event_id
)

-- A sentence about a count of 0 is null, and drops out.
select
    searches.event_id,
    concat_ws(
        ' ',
        searches.message,
        'Alerts hold ' || {{ how_many('held.count_products') }}
        || ' of the products, which get no new cut: see alerts.',
        'The review rejects ' || reviews.count_rejected || ' price(s) and sets ' || reviews.count_typed || '.',
        {{ how_many('reviews.count_moved') }}
        || ' other price(s) now differ from the reviewed workbook, so look at the new one.',
        case
            when searches.status = 'unreachable'
                then 'Stock worth ' || {{ how_many('left_out.exited') }} || ' exits before the event (see exit_date).'
        end,
        case
            when searches.status = 'on_target' and coalesce(plans.count_on_sale, 0) = 0
                then 'No product goes on sale now: left_out_products says why.'
        end,
        {{ how_many('plans.count_waiting') }} || ' product(s) wait for a later cut: see markdown_path.',
        case
            when searches.status = 'on_target'
                then
                    'Stock worth ' || {{ how_many('left_out.zero_seller') }}
                    || ' has no recent sales, so Ithax leaves it out. Put it in inclusions, or leave a target empty.'
        end,
        case
            when searches.status = 'on_target'
                then
                    'Stock worth ' || {{ how_many('left_out.no_exit_date') }}
                    || ' has no exit_date, so it is not cleared. An exit_date in events would bring it in.'
        end,
        case
            when
                not events.is_open
                and slowest.depth_lost > 0.005
                and round(slowest.units) < round(0.98 * slowest.ithax_units)
                then
                    'The slowest fifth of the products is cleared less than Ithax would clear it: about '
                    || coalesce({{ how_many('round(slowest.units)') }}, '0') || ' units over the event, against '
                    || {{ how_many('round(slowest.ithax_units)') }} || '. max_move limits that.'
        end,
        case when plans.event_id is not null then model.note end,
        'The demand model lacks a unit_cost for ' || {{ how_many('plans.count_without_cost') }} || ' of the products.',
        'Recovery lacks an exit_date for ' || {{ how_many('plans.count_without_exit') }} || ' of the products.',
        case
            when plans.has_no_feasible_depth
                then 'No depth has been forecast often and well enough to act on: see feasible_region.'
        end,
        case
            when not plans.is_optimized and searches.method = 'cover_rule' then 'The plain cover rule sets all prices.'
            when not plans.is_optimized then {{ text_literal("All prices are Ithax's.") }}
        end,
        case
            when events.markdown_budget is not null and not plans.has_forecasts
                then 'markdown_budget is checked at the recent rate of sale, so the lift from the sale is not in it.'
        end,
        {{ how_many('plans.count_breaking_rules') }} || ' overridden price(s) break a rule: see their reasons.',
        {{ how_many('plans.count_rises') }}
        || ' price(s) are a price rise from the eve of the event, though below the full price.',
        {{ how_many('plans.count_below_cost') }} || ' price(s) are below cost; min_margin rules that out.',
        {{ how_many('plans.count_unknown') }}
        || ' product(s) on sale have no sale on record. If they are new, give them a launch_date.',
        {{ how_many('unusable.count_products') }}
        || ' product(s) are left out, as their rows of the catalogue cannot be used: see input_problems.',
        settings.host_warning,
        case
            when plans.is_shopify_chain and zones.only_zone is null
                then 'Shopify has one price for all locations, so there is no import for it: use the price lists.'
        end,
        'The Shopify import leaves out ' || {{ how_many('plans.count_by_hand') }}
        || ' of the products: price those in shopify_by_hand.csv by hand.',
        {{ how_many('plans.count_in_fixed_markets') }}
        || ' of the products have a fixed price in a Shopify market, which will hide the sale there.'
    ) as message
from {{ ref('sellthrough__searches') }} as searches
inner join {{ ref('int_sellthrough__events') }} as events on searches.event_id = events.event_id
cross join {{ ref('sellthrough__settings') }} as settings
cross join {{ ref('demand_model') }} as model
cross join {{ ref('int_sellthrough__zones') }} as zones
cross join unusable
left join plans on searches.event_id = plans.event_id
left join left_out on searches.event_id = left_out.event_id
left join held on searches.event_id = held.event_id
left join reviews on searches.event_id = reviews.event_id
left join slowest on searches.event_id = slowest.event_id
