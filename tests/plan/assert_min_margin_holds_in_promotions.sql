-- An offer that stacks on a new price leaves the margin too, in the first step and in the later ones of a path.
with steps as (
    select
        event_id,
        stock_id,
        price,
        start_day as from_day
    from ({{ ruled_prices() }}) as first_steps

    union all

    select
        event_id,
        stock_id,
        price,
        {{ day_number('week') }} as from_day
    from (
        select
            *,
            min(depth) over (partition by event_id, stock_id) as first_depth
        from {{ keyed(ref('markdown_path')) }} as paths
    ) as later_steps
    where depth > first_depth
)

select steps.*
from steps
inner join {{ ref('int_sellthrough__events') }} as events on steps.event_id = events.event_id
inner join {{ ref('int_sellthrough__event_products') }} as products
    on steps.event_id = products.event_id and steps.stock_id = products.stock_id
inner join {{ ref('stg_sellthrough__promotions') }} as promotions
    on
        products.product_group = coalesce(promotions.product_group, products.product_group)
        and steps.from_day <= promotions.end_day
        and promotions.start_day <= least(products.exit_day, {{ last_price_day('events') }})
where
    promotions.on_markdowns = 'stacks'
    and steps.price * (1 - promotions.depth) / (1 + products.tax_rate) * (1 - events.min_margin)
    < products.unit_cost - 1e-6
