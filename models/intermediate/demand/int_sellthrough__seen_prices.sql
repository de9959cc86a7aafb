{% set window_weeks = rate_weeks() %}
{# Depths that lie further apart than this are different prices. #}
{% set same_depth = 0.1 %}

-- An item's sizes and locations share a price, so one that sells shows the price of them all.
with products as (
    select * from {{ ref('int_sellthrough__product_history') }}
),

lives as (
    select
        item_id,
        min(product_group) as product_group,
        min(price_zone) as price_zone,
        count(*) as count_members,
        min(first_week) as first_week,
        max(last_week) as last_week
    from products
    group by item_id
),

sales as (
    select
        sales.stock_id,
        sales.week_number,
        sales.units_sold,
        {{ shelf_depth('sales', 'shelf') }} as depth
    from {{ ref('int_sellthrough__weekly_sales') }} as sales
    left join {{ ref('int_sellthrough__shelf_weeks') }} as shelf
        on sales.stock_id = shelf.stock_id and sales.week_number = shelf.week_number
),

seen as (
    select
        products.item_id,
        sales.week_number,
        round({{ exact_sum('sales.depth') }} / count(*), 3) as depth,
        round(min(sales.depth), 3) as least_depth,
        max(sales.depth) as most_depth,
        coalesce(min(products.location_id) != max(products.location_id), false) as has_locations,
        sum(cast(sales.units_sold / {{ usual_lift('sales.depth') }} as decimal(18, 6))) as plain_units
    from sales
    inner join products on sales.stock_id = products.stock_id
    where sales.depth is not null and sales.units_sold is not null
    group by products.item_id, sales.week_number
),

neighbours as (
    select
        *,
        cast(coalesce(sum(plain_units) over recent, 0) as double) as recent_units,
        lag(week_number) over weeks is null as is_first,
        lead(week_number) over weeks as next_week,
        lag(least_depth) over weeks as last_least_depth,
        lead(depth) over weeks as next_depth
    from seen
    window
        weeks as (partition by item_id order by week_number),
        recent as (partition by item_id order by week_number range between {{ window_weeks }} preceding and 1 preceding)
)

select
    neighbours.item_id,
    lives.product_group,
    lives.price_zone,
    lives.count_members,
    neighbours.week_number,
    neighbours.depth,
    -- For the members that sold nothing, if locations set their own prices.
    case
        when neighbours.has_locations then neighbours.least_depth
        when lives.count_members > 1 then least(neighbours.least_depth, neighbours.last_least_depth)
    end as local_depth,
    -- 1 for a markdown of single locations, and -1 for one that they share.
    case
        when not neighbours.has_locations or neighbours.most_depth <= {{ same_depth }} then 0
        when neighbours.most_depth - neighbours.least_depth > {{ same_depth }} then 1
        else -1
    end as locality,
    neighbours.plain_units,
    -- Its weekly units as if at full price, before this week and after it.
    neighbours.recent_units / greatest(least(neighbours.week_number - lives.first_week, {{ window_weeks }}), 1)
        as rate_before,
    (neighbours.recent_units + cast(neighbours.plain_units as double))
    / (least(neighbours.week_number - lives.first_week, {{ window_weeks }}) + 1) as rate_after,
    case when neighbours.is_first then lives.first_week end as first_week,
    coalesce(neighbours.next_week, lives.last_week + 1) as next_week,
    neighbours.next_depth
from neighbours
inner join lives on neighbours.item_id = lives.item_id
