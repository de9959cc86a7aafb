-- What each product costs when no event of ours sets its price: from the sales, and from their last day on from the
-- catalogue. `restored_price` is what it goes back to after an event, where that is known.
with products as (
    select
        products.*,
        timeline.last_day,
        case
            when products.last_sold_day is null and products.is_listed then timeline.first_day
            -- What was charged on that very day is better evidence of it.
            when
                not timeline.is_weekly
                and products.last_sold_day = timeline.last_day
                and products.last_sold_price < coalesce(products.own_price, products.full_price)
                then timeline.last_day + 1
            else timeline.last_day
        end as from_day
    from {{ ref('int_sellthrough__catalogue_prices') }} as products
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
),

-- Before the shop's own sale, during it and after it.
stages as (
    select
        *,
        from_day as stage_from_day,
        own_from_day - 1 as stage_to_day,
        full_price as stage_price
    from products
    where own_from_day is not null

    union all

    select
        *,
        greatest(from_day, own_from_day) as stage_from_day,
        coalesce(own_to_day, {{ forever() }}) as stage_to_day,
        coalesce(own_price, full_price) as stage_price
    from products

    union all

    select
        *,
        greatest(from_day, own_from_day, own_to_day + 1) as stage_from_day,
        {{ forever() }} as stage_to_day,
        full_price as stage_price
    from products
    where own_to_day is not null
)

select
    sold.product_id,
    sold.from_day,
    least(sold.to_day, products.from_day - 1) as to_day,
    sold.seen_day,
    sold.price,
    cast(null as double) as restored_price,
    greatest(coalesce(struck.full_price, sold.full_price, products.full_price), sold.price) as full_price,
    'sales' as source
from {{ ref('int_sellthrough__sold_prices') }} as sold
inner join products on sold.product_id = products.product_id and sold.from_day < products.from_day
left join {{ ref('int_sellthrough__struck_prices') }} as struck
    on
        sold.product_id = struck.product_id
        and sold.full_price = struck.shown_price
        and sold.from_day between struck.from_day and struck.to_day

union all

select
    product_id,
    stage_from_day as from_day,
    stage_to_day as to_day,
    case when inferred_price is null then last_day else last_sold_day end as seen_day,
    least(unrestored_price, inferred_price, stage_price) as price,
    stage_price as restored_price,
    full_price,
    case when inferred_price is null then 'catalogue' else 'sales' end as source
from stages
where stage_from_day <= stage_to_day
