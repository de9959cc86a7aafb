with prices as (
    {{ ruled_prices() }}
),

bound as (
    select distinct
        event_id,
        product_id,
        item_id,
        min_stock_units
    from prices
    where min_stock_units is not null
)

select
    bound.event_id,
    bound.item_id
from bound
inner join {{ ref('markdown_plan') }} as plan on bound.event_id = plan.event_id and bound.product_id = plan.product_id
group by bound.event_id, bound.item_id
having sum(plan.stock_units) < max(bound.min_stock_units)
