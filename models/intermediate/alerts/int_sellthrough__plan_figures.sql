with ladders as (
    select
        event_id,
        max(depth) as deepest_depth
    from {{ ref('int_sellthrough__event_bands') }}
    group by event_id
),

-- An alert doubts a price of one of these styles, and no earlier week can stand in for it.
unbelieved as (
    select distinct figures.item_id
    from {{ ref('int_sellthrough__product_figures') }} as figures
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as checked on figures.stock_id = checked.stock_id
    where checked.is_price_unknown
)

select
    products.event_id,
    products.stock_id,
    products.item_id,
    products.product_group,
    products.price_zone,
    products.full_price,
    products.unit_cost,
    products.is_in_doubt,
    products.is_included,
    1 - products.current_price / products.full_price as current_depth,
    ladders.deepest_depth,
    plan.price,
    plan.depth,
    unbelieved.item_id is not null as has_unbelieved_price,
    figures.month_price,
    figures.published_price
from {{ ref('int_sellthrough__event_products') }} as products
inner join ladders on products.event_id = ladders.event_id
inner join {{ ref('int_sellthrough__product_figures') }} as figures on products.stock_id = figures.stock_id
left join unbelieved on products.item_id = unbelieved.item_id
left join {{ keyed(ref('markdown_plan')) }} as plan
    on products.event_id = plan.event_id and products.stock_id = plan.stock_id
