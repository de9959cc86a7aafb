{{ config(materialized='view') }}
{% set from_catalogue = [
    'product_id', 'location_id', 'price_zone', 'currency', 'exchange_rate', 'product_group', 'full_price', 'unit_cost'
] %}
{% set sources = {
    'depth': 'planned.depth', 'price': 'planned.price', 'prior_price': 'planned.prior_price',
    'current_price': 'coalesce(planned.current_price, drawn.current_price)',
    'ithax_depth': 'coalesce(plan.ithax_depth, drawn.ithax_depth)',
    'stock_units': 'coalesce(plan.stock_units, drawn.stock_units)',
} %}

-- What the ledger keeps: the products on sale, those whose markdown ends, and all the others whose sales will be
-- compared, that a review holds, or whose season is first planned. A sold-out location that follows its zone has a
-- price and no arm.
with planned as (
    select * from {{ ref('int_sellthrough__planned_prices') }}
),

drawn as (
    select * from {{ ref('int_sellthrough__selection') }}
    where catalogue_arm is not null or trial_arm is not null
),

reviews as (
    select * from {{ ref('int_sellthrough__reviewed_products') }}
),

first_plans as (
    select * from {{ ref('int_sellthrough__season_figures') }}
    where has_path and first_units is null
),

-- The shop's record already has this very price, from within a week of the run until after it. It stays the shop's.
scheduled as (
    select
        planned.event_id,
        planned.stock_id,
        min(changes.from_day) as from_day
    from planned
    inner join {{ ref('int_sellthrough__events') }} as events on planned.event_id = events.event_id
    inner join {{ ref('int_sellthrough__recorded_changes') }} as changes on planned.stock_id = changes.stock_id
    where
        changes.is_own
        and {{ is_same_price('changes.price', 'planned.price') }}
        and changes.from_day - {{ days_logged_late() }} <= {{ last_price_day('events') }}
        and changes.to_day >= least({{ last_price_day('events') }} + 1, {{ forever() }})
    group by planned.event_id, planned.stock_id
),

listed as (
    {% for rows in ['planned', 'drawn', 'reviews', 'first_plans'] %}
    select
        event_id,
        stock_id
    from {{ rows }}
    {{ 'union distinct' if not loop.last }}
    {% endfor %}
)

select
    listed.event_id,
    {% for name in plan_columns() if name != 'event_id' %}
    {% if name in sources %}
    {{ sources[name] }} as {{ name }},
    {% else %}
    {{ 'products' if name in from_catalogue else 'plan' }}.{{ name }},
    {% endif %}
    {% endfor %}
    products.item_id,
    markets.tax_rate,
    {% for name in [
        'catalogue_arm', 'trial_arm', 'trial_unit', 'is_bystander', 'reference_price', 'reference_units',
        'salvage_value', 'return_rate',
    ] %}
    drawn.{{ name }},
    {% endfor %}
    {{ date_of_day('drawn.exit_day') }} as exit_date,
    prices.loss_per_unit,
    case when plan.stock_id is not null then prices.forecast_units end as forecast_units,
    case when plan.stock_id is not null then prices.ithax_profit end as ithax_profit,
    region.wape as offline_wape,
    region.bias as offline_bias,
    planned.struck_price,
    planned.own_price,
    {{ date_of_day('planned.own_from_day') }} as own_from_date,
    {{ date_of_day('planned.own_to_day') }} as own_to_date,
    planned.listed_price,
    planned.listed_compare_at,
    {{ date_of_day('scheduled.from_day') }} as shop_cut_date,
    nullif(reviews.review, 'ended') as review,
    reviews.answer as review_answer,
    reviews.is_by_style as is_reviewed_by_style,
    coalesce(reviews.new_price, case when reviews.review = 'typed' and not reviews.is_earlier then planned.price end)
        as review_price,
    reviews.until_date as review_until_date,
    {% for figure in ['units', 'revenue', 'leftover', 'cash'] %}
    round(first_plans.plan_{{ figure }}, 2) as first_{{ figure }},
    {% endfor %}
    first_plans.units_to_come as first_units_to_come,
    coalesce(planned.is_released, false) as is_released
from listed
inner join {{ ref('int_sellthrough__catalogue') }} as products on listed.stock_id = products.stock_id
left join planned on listed.event_id = planned.event_id and listed.stock_id = planned.stock_id
left join scheduled on listed.event_id = scheduled.event_id and listed.stock_id = scheduled.stock_id
left join reviews on listed.event_id = reviews.event_id and listed.stock_id = reviews.stock_id
left join first_plans on listed.event_id = first_plans.event_id and listed.stock_id = first_plans.stock_id
left join drawn on listed.event_id = drawn.event_id and listed.stock_id = drawn.stock_id
left join {{ ref('int_sellthrough__markets') }} as markets on products.location_id = markets.location_id
left join {{ keyed(ref('markdown_plan')) }} as plan
    on listed.event_id = plan.event_id and listed.stock_id = plan.stock_id
left join {{ ref('sellthrough__prices') }} as prices
    on listed.event_id = prices.event_id and listed.stock_id = prices.stock_id
left join {{ ref('feasible_region') }} as region
    on plan.product_group = region.product_group and plan.depth = region.depth
