with events as (
    select * from {{ ref('int_sellthrough__published_events') }}
    where status = 'finished'
),

products as (
    select
        ledger.*,
        {{ stock_id('ledger.product_id', 'ledger.location_id') }} as stock_id,
        events.end_day < events.planned_end_day as is_cut_short,
        events.start_day - events.midweek as from_day,
        events.end_day - events.midweek as to_day,
        1 + coalesce(ledger.tax_rate, events.tax_rate, 0) as gross
    from {{ ref('raw_sellthrough__ledger_products') }} as ledger
    inner join events on ledger.run_number = events.run_number
    where coalesce(ledger.arm, ledger.catalogue_arm) is not null
),

runs as (
    select
        run_number,
        max(from_day) as from_day,
        max(to_day) as to_day,
        count(location_id) > 0 as is_by_location
    from products
    group by run_number
),

sales as (
    {{ sales_during('runs', ['run_number']) }}
),

lines as (
    select
        products.run_number,
        products.stock_id,
        sales.units_sold,
        case
            when sales.selling_price > 0 and sales.units_sold > 0 and offers.day_number is null then sales.units_sold
        end as priced_units,
        case when sales.shelf_price > 0 then sales.shelf_price end as shelf_price,
        case
            when sales.selling_price > 0 then sales.selling_price
            else coalesce(products.price, shelf.price, products.full_price)
        end as price
    from sales
    inner join products on sales.run_number = products.run_number and sales.stock_id = products.stock_id
    left join {{ ref('int_sellthrough__past_prices') }} as shelf
        on sales.stock_id = shelf.stock_id and sales.day_sold between shelf.from_day and shelf.to_day
    left join {{ ref('stg_sellthrough__promotion_days') }} as offers
        on products.product_group = offers.product_group and sales.day_sold = offers.day_number
    where sales.day_sold >= products.from_day
),

totals as (
    select
        run_number,
        stock_id,
        {{ exact_sum('units_sold') }} as units,
        {{ exact_sum('units_sold * price') }} as takings,
        {{ exact_sum('priced_units * price') }} / {{ exact_sum('priced_units') }} as price_charged,
        {{ exact_sum('priced_units * coalesce(shelf_price, price)') }} / {{ exact_sum('priced_units') }} as mean_seen,
        -- The shelf price is at least the highest price paid, and may be above it by a customer's coupon.
        max(case when priced_units > 0 then coalesce(shelf_price, price / (1 - {{ coupon_share() }})) end) as most_seen,
        count(shelf_price) > 0 as has_shelf_price
    from lines
    group by run_number, stock_id
)

select
    products.event_id,
    products.start_date,
    products.product_id,
    products.location_id,
    products.price_zone,
    products.product_group,
    products.arm,
    products.catalogue_arm,
    products.depth,
    products.price,
    -- The forecasts were for all the weeks that were planned.
    {% for name in ['expected_units', 'forecast_units', 'offline_wape', 'offline_bias'] %}
    case when not products.is_cut_short then products.{{ name }} end as {{ name }},
    {% endfor %}
    totals.price_charged,
    not {{ is_clearly_above('totals.mean_seen', 'products.price') }}
    and totals.most_seen >= case when totals.has_shelf_price then 0.98 else 0.995 end * products.price
        as was_price_charged,
    coalesce(totals.units, 0) as units_sold,
    products.exchange_rate * coalesce(totals.takings, 0) / products.gross as revenue,
    products.exchange_rate
    * (coalesce(totals.takings, 0) / products.gross - coalesce(totals.units, 0) * products.unit_cost)
        as profit
from products
left join totals on products.run_number = totals.run_number and products.stock_id = totals.stock_id
