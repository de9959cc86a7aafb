with products as (
    select
        products.*,
        -- With no launch_date, a product is as old in every location as in the first to sell it.
        case
            when products.launch_date is not null then recent.launch_day
            when count(recent.launch_day) over product = count(*) over product then min(recent.launch_day) over product
        end as launch_day,
        recent.is_launched,
        recent.has_known_age,
        recent.units,
        recent.weeks_on_shelf,
        count(*) over item as count_sizes,
        sum(cast(recent.units_sold as decimal(18, 6))) over item as item_units,
        max(recent.weeks_on_shelf) over item as item_weeks
    from {{ ref('int_sellthrough__catalogue') }} as products
    inner join {{ ref('int_sellthrough__recent_sales') }} as recent on products.stock_id = recent.stock_id
    window
        item as (partition by products.item_id),
        product as (partition by products.product_id)
),

selling as (
    select
        product_group,
        sum(cast(case when stock_units > 0 and item_units > 0 then units / weeks_on_shelf end as decimal(18, 6)))
            as weekly_units,
        count(case when stock_units > 0 and item_units > 0 then 1 end) as count_products
    from products
    group by product_group
),

-- The weekly units of a product that is in stock and selling: in its group, or else in the shop.
usual as (
    select
        product_group,
        coalesce(
            cast(weekly_units as double) / nullif(count_products, 0),
            cast(sum(weekly_units) over () as double) / nullif(sum(count_products) over (), 0)
        ) as weekly_units
    from selling
),

positions as (
    select
        products.*,
        case
            {% if var('cover_weeks') == 'auto' %}
            -- It is dead if it has sold nothing in the longest window, or while its group's usual product sold plenty.
            when
                products.item_units = 0
                and (
                    not products.is_launched
                    or products.item_weeks >= {{ longest_cover_weeks() }}
                    or products.item_weeks * products.count_sizes * usual.weekly_units >= {{ telling_units() }}
                )
                then products.units / products.weeks_on_shelf
            -- Too few sales lean on the group, which counts as one more unit of the item.
            when products.item_units < {{ telling_units() }} and usual.weekly_units > 0 and products.stock_units > 0
                then
                    (products.count_sizes * products.units + 1)
                    / (products.count_sizes * products.weeks_on_shelf + 1 / usual.weekly_units)
            {% endif %}
            when products.units > 0 then products.units / products.weeks_on_shelf
            else 0
        end as weekly_units
    from products
    left join usual on products.product_group = usual.product_group
),

items as (
    select
        item_id,
        {{ exact_sum('stock_units') }} as item_stock,
        {{ exact_sum('weekly_units') }} as item_weekly_units
    from positions
    group by item_id
),

orders as (
    select
        orders.item_id,
        orders.days_ahead,
        {{ exact_sum('orders.units') }} as units
    from {{ ref('int_sellthrough__orders') }} as orders
    where not orders.is_replenished
    group by orders.item_id, orders.days_ahead
),

in_turn as (
    select
        orders.*,
        items.item_stock - orders.units
        + sum(orders.units) over (partition by orders.item_id order by orders.days_ahead)
        < items.item_weekly_units * orders.days_ahead / 7 as is_after_sell_out
    from orders
    inner join items on orders.item_id = items.item_id
),

-- Cover is how long the stock lasts, so it counts the deliveries that come before the shelf is first empty.
in_time as (
    select
        item_id,
        {{ exact_sum('units') }} as units
    from (
        select
            *,
            max(is_after_sell_out) over (partition by item_id order by days_ahead) as has_sold_out
        from in_turn
    ) as deliveries
    where not has_sold_out
    group by item_id
)

select
    {% for name in [
        'stock_id', 'product_id', 'location_id', 'price_zone', 'item_id', 'size_run_id', 'pool_id', 'currency',
        'exchange_rate', 'product_name', 'product_group', 'style_id', 'full_price', 'unit_cost', 'stock_units',
        'salvage_value', 'return_rate', 'launch_day', 'is_launched', 'has_known_age', 'substitute_set', 'department',
        'is_replenished',
    ] %}
    positions.{{ name }},
    {% endfor %}
    {{ day_number('positions.exit_date') }} as exit_day,
    positions.weekly_units,
    {{ stock_value('positions.full_price') }} as stock_value,
    {{ cover('items.item_stock', 'items.item_weekly_units') }} as cover_on_hand,
    {{ cover('(items.item_stock + coalesce(in_time.units, 0))', 'items.item_weekly_units') }} as cover
from positions
inner join items on positions.item_id = items.item_id
left join in_time on positions.item_id = in_time.item_id
