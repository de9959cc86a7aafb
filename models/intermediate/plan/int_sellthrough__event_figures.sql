{{ config(materialized=sellthrough.view_if_cheap()) }}
{% set reasons = ['exited', 'zero_seller', 'no_exit_date', 'out_of_scope', 'excluded', 'replenished', 'too_new'] %}
{# Each is counted in styles and in sizes. #}
{% set counted = {
    'on_sale': 'prices.stock_id is not null and prices.left_out is null',
    'waiting': "prices.left_out = 'waits'",
    'without_cost': 'prices.stock_id is not null and products.unit_cost is null',
    'without_exit': "prices.obstacle = 'no_exit_date'",
    'breaking_rules': 'products.is_overridden and prices.held_by is not null',
    'unknown': "prices.may_be_new and prices.arm not in ('inclusion', 'override')",
    'rises': 'prices.is_rise',
    'below_cost': 'prices.is_below_cost',
    'held': 'products.is_held',
    'taken': "products.left_out = 'in_published_event'",
    'lent': 'products.is_sidelined and products.is_taken',
    'reviewed_earlier': 'reviewed.is_earlier',
    'set_aside': "reviewed.review = 'set_aside'",
} %}

with counts as (
    select
        products.event_id,
        {% for name, condition in counted.items() %}
        count(distinct case when {{ condition }} then coalesce(products.style_id, products.product_id) end)
            as styles_{{ name }},
        count(distinct case when {{ condition }} then products.product_id end) as sizes_{{ name }},
        {% endfor %}
        count(products.style_id) > 0 as has_styles,
        sum(case when products.left_out = 'in_published_event' then products.stock_value end) as taken_value
    from {{ ref('int_sellthrough__selection') }} as products
    left join {{ ref('sellthrough__prices') }} as prices
        on products.event_id = prices.event_id and products.stock_id = prices.stock_id
    left join {{ ref('int_sellthrough__reviewed_items') }} as reviewed
        on products.event_id = reviewed.event_id and products.item_id = reviewed.item_id
    group by products.event_id
),

plans as (
    select
        prices.event_id,
        min(prices.obstacle = 'no_feasible_depth') as has_no_feasible_depth,
        max(prices.arm = 'optimized') as is_optimized,
        sum(case when prices.arm = 'optimized' then prices.prior_share * products.stock_value end)
        / nullif(sum(case when prices.arm = 'optimized' then products.stock_value end), 0) as prior_share,
        count(prices.expected_units) > 0 as has_forecasts,
        sum(prices.sell_through_cost) as sell_through_cost,
        sum(products.return_rate * products.stock_units) / nullif(sum(products.stock_units), 0) as return_rate,
        count(listing.product_id) > 0 and count(products.price_zone) > 0 as is_shopify_chain,
        count(case when listing.is_by_hand and prices.left_out is null then 1 end) as count_by_hand,
        count(case when prices.left_out is null then listing.fixed_markets end) as count_in_fixed_markets
    from {{ ref('sellthrough__prices') }} as prices
    inner join {{ ref('int_sellthrough__selection') }} as products
        on prices.event_id = products.event_id and prices.stock_id = products.stock_id
    left join {{ ref('raw_sellthrough__listing') }} as listing
        on prices.product_id = listing.product_id and listing.handle is not null
    group by prices.event_id
),

left_out as (
    select
        {% for reason in reasons %}
        round(sum(case when products.reason = '{{ reason }}' then stock.stock_value end)) as {{ reason }}_value,
        {% endfor %}
        products.event_id
    from {{ keyed(ref('left_out_products')) }} as products
    inner join {{ ref('int_sellthrough__stock_position') }} as stock on products.stock_id = stock.stock_id
    where stock.is_launched or products.reason not in ('exited', 'zero_seller')
    group by products.event_id
),

reviewed as (
    select * from {{ lever_rows('price_reviews') }} as given
    where
        product_id is not null
        and file_name in (select decisions.file_name from {{ review_decisions() }} as decisions)
),

reviews as (
    select
        coalesce(reviewed.event_id, plan.event_id) as event_id,
        count(case when reviewed.is_rejected then 1 end) as count_rejected,
        count(reviewed.new_price) as count_typed,
        count(
            case
                when decided.stock_id is not null or coalesce(reviewed.planned_price, plan.price) is null then null
                when not coalesce({{ is_same_price('reviewed.planned_price', 'plan.price') }}, false) then 1
            end
        ) as count_moved
    from reviewed
    full join {{ keyed(ref('markdown_plan')) }} as plan
        on reviewed.event_id = plan.event_id and reviewed.stock_id = plan.stock_id
    left join {{ ref('int_sellthrough__reviewed_products') }} as decided
        on
            coalesce(reviewed.event_id, plan.event_id) = decided.event_id
            and coalesce(reviewed.stock_id, plan.stock_id) = decided.stock_id
    group by coalesce(reviewed.event_id, plan.event_id)
    having count(reviewed.stock_id) > 0
),

unusable as (
    select sum(cast(message as integer)) as count_products from {{ ref('raw_sellthrough__products') }}
    where severity = 'unusable'
),

sold_out as (
    select
        events.event_id,
        sum(orders.units) as units
    from {{ ref('int_sellthrough__orders') }} as orders
    inner join {{ ref('int_sellthrough__stock_position') }} as stock on orders.stock_id = stock.stock_id
    inner join {{ ref('int_sellthrough__events') }} as events
        on orders.day_number <= {{ exit_day('stock', 'events') }}
    where
        stock.stock_units = 0
        and stock.pool_id is null
        and not exists (
            select 1 from {{ ref('sellthrough__kept_out_products') }} as kept_out
            where kept_out.product_id = stock.product_id and coalesce(kept_out.event_id = events.event_id, true)
        )
    group by events.event_id
),

goals as (
    select
        event_id,
        count(expected_sell_through) as count_goals,
        count(*) - count(expected_sell_through) as count_unapplied,
        count(case when is_out_of_reach then 1 end) as count_out_of_reach
    from {{ ref('sell_through_targets') }}
    group by event_id
),

offers as (
    select
        events.event_id,
        count(distinct case when offers.traffic_source = 'assumed' then offers.promotion_id end) as count_assumed
    from {{ ref('int_sellthrough__events') }} as events
    inner join {{ ref('sellthrough__promotions') }} as offers
        on events.start_day <= offers.end_day and offers.start_day <= {{ last_price_day('events') }}
    group by events.event_id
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

select
    searches.event_id,
    searches.status,
    searches.message as search_message,
    events.is_open,
    events.currency,
    events.objective,
    events.may_assume,
    events.markdown_budget,
    {% for name in [
        'has_no_feasible_depth', 'is_optimized', 'has_forecasts', 'count_by_hand', 'count_in_fixed_markets',
        'return_rate', 'prior_share', 'sell_through_cost',
    ] %}
    plans.{{ name }},
    {% endfor %}
    plans.is_shopify_chain and {{ only_zone() }} is null as lacks_shopify_import,
    {% for name in counted %}
    counts.styles_{{ name }},
    counts.sizes_{{ name }},
    {% endfor %}
    counts.has_styles,
    counts.taken_value,
    sold_out.units as units_due_to_sold_out,
    goals.count_goals,
    goals.count_unapplied,
    events.exit_day < events.start_day as is_over,
    goals.count_out_of_reach,
    offers.count_assumed as count_assumed_promotions,
    reviews.count_rejected,
    reviews.count_typed,
    reviews.count_moved,
    {% for reason in reasons %}
    left_out.{{ reason }}_value,
    {% endfor %}
    slowest.depth_lost as slowest_depth_lost,
    slowest.units as slowest_units,
    slowest.ithax_units as slowest_ithax_units,
    cast(unusable.count_products as bigint) as count_unusable,
    {{ var('assumed_elasticity') | float }} as assumed_elasticity,
    model.note as model_note,
    settings.host_warning
from {{ ref('sellthrough__searches') }} as searches
inner join {{ ref('int_sellthrough__events') }} as events on searches.event_id = events.event_id
cross join {{ ref('sellthrough__settings') }} as settings
cross join {{ ref('demand_model') }} as model
cross join unusable
{% for name in ['plans', 'left_out', 'counts', 'reviews', 'slowest', 'goals', 'offers', 'sold_out'] %}
left join {{ name }} on searches.event_id = {{ name }}.event_id
{% endfor %}
