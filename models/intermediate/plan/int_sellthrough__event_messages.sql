with plans as (
    select
        prices.event_id,
        count(*) - count(products.unit_cost) as count_without_cost,
        count(case when prices.obstacle = 'no_exit_date' then 1 end) as count_without_exit,
        min(prices.obstacle = 'no_feasible_depth') as has_no_feasible_depth,
        max(prices.arm = 'optimized') as is_optimized,
        count(prices.expected_units) > 0 as has_forecasts,
        count(case when products.is_overridden then prices.held_by end) as count_breaking_rules,
        count(case when prices.is_rise then 1 end) as count_rises,
        count(case when prices.is_below_cost then 1 end) as count_below_cost,
        count(case when listing.is_by_hand then 1 end) as count_by_hand,
        count(listing.fixed_markets) as count_in_fixed_markets
    from {{ ref('sellthrough__prices') }} as prices
    inner join {{ ref('int_sellthrough__selection') }} as products
        on prices.event_id = products.event_id and prices.product_id = products.product_id
    left join {{ ref('raw_sellthrough__shopify_listing') }} as listing on prices.product_id = listing.product_id
    group by prices.event_id
),

exits as (
    select
        event_id,
        round(sum(stock_value)) as stock_value
    from {{ ref('left_out_products') }}
    where reason = 'exited'
    group by event_id
)

-- A sentence about a count of 0 is null, and drops out.
select
    searches.event_id,
    concat_ws(
        ' ',
        searches.message,
        case
            when searches.status = 'unreachable'
                then 'Stock worth ' || {{ how_many('exits.stock_value') }} || ' exits before the event (see exit_date).'
        end,
        case when plans.event_id is not null then model.note end,
        'The demand model lacks a unit_cost for ' || {{ how_many('plans.count_without_cost') }} || ' of the products.',
        'Recovery lacks an exit_date for ' || {{ how_many('plans.count_without_exit') }} || ' of the products.',
        case
            when plans.has_no_feasible_depth
                then 'No depth has been forecast often and well enough to act on: see feasible_region.'
        end,
        case when not plans.is_optimized then {{ text_literal("All prices are Ithax's.") }} end,
        case
            when events.markdown_budget is not null and not plans.has_forecasts
                then 'markdown_budget is checked at the recent rate of sale, so the lift from the sale is not in it.'
        end,
        {{ how_many('plans.count_breaking_rules') }} || ' overridden price(s) break a rule: see their reasons.',
        {{ how_many('plans.count_rises') }}
        || ' price(s) are a price rise from the eve of the event, though below the full price.',
        {{ how_many('plans.count_below_cost') }} || ' price(s) are below cost; min_margin rules that out.',
        settings.host_warning,
        'The Shopify import leaves out ' || {{ how_many('plans.count_by_hand') }}
        || ' of the products: price those in shopify_by_hand.csv by hand.',
        {{ how_many('plans.count_in_fixed_markets') }}
        || ' of the products have a fixed price in a Shopify market, which will hide the sale there.'
    ) as message
from {{ ref('sellthrough__searches') }} as searches
inner join {{ ref('int_sellthrough__events') }} as events on searches.event_id = events.event_id
cross join {{ ref('sellthrough__settings') }} as settings
cross join {{ ref('demand_model') }} as model
left join plans on searches.event_id = plans.event_id
left join exits on searches.event_id = exits.event_id
