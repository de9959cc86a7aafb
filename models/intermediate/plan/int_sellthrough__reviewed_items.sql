{{ config(materialized=sellthrough.view_if_cheap()) }}

with reviews as (
    select
        *,
        {{ shown_depth('new_price', 'full_price') }} as depth
    from {{ ref('int_sellthrough__reviews') }}
    where decision != 'ended'
),

items as (
    select
        event_id,
        item_id,
        max({{ day_number('until_date') }}) as review_day,
        max(is_earlier) as is_earlier,
        max(decision) as decision,
        min(depth) as depth
    from reviews
    group by event_id, item_id
),

-- An override outranks every rule, and nobody has looked at this one since it was typed. So an earlier price is set
-- again only while nothing has changed around it. Otherwise it is set aside, and the item just gets no new cut.
obstacles as (
    select distinct
        items.event_id,
        items.item_id
    from items
    inner join {{ ref('int_sellthrough__events') }} as events on items.event_id = events.event_id
    inner join {{ ref('int_sellthrough__catalogue') }} as products on items.item_id = products.item_id
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as own on products.stock_id = own.stock_id
    inner join {{ ref('int_sellthrough__event_prices') }} as prices
        on items.event_id = prices.event_id and products.stock_id = prices.stock_id
    left join reviews on items.event_id = reviews.event_id and products.stock_id = reviews.stock_id
    left join {{ ref('int_sellthrough__carried_prices') }} as carried
        on items.event_id = carried.event_id and products.stock_id = carried.stock_id
    where
        prices.is_taken
        or own.is_held
        or own.own_from_day between events.start_day + 1 and {{ last_price_day('events') }}
        or reviews.full_price != products.full_price
        or {{ is_clearly_above('products.unit_cost', 'reviews.unit_cost') }}
        or carried.depth > items.depth + 0.02
        or prices.idle_price + 1e-6
        < coalesce(reviews.new_price, carried.price, products.full_price * (1 - items.depth))
)

select
    items.event_id,
    items.item_id,
    items.review_day,
    items.is_earlier,
    case
        when items.is_earlier and items.depth > 0 and obstacles.item_id is not null then 'set_aside'
        else items.decision
    end as review,
    case when items.is_earlier and items.depth > 0 and obstacles.item_id is null then items.depth end as depth
from items
left join obstacles on items.event_id = obstacles.event_id and items.item_id = obstacles.item_id
