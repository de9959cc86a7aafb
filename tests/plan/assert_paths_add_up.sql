-- A path sells or leaves just its stock and what arrives before its exit. Its cash is what customers pay, with the
-- salvage, less change_cost for each change of price.
with weeks as (
    select
        paths.*,
        lag(paths.price) over (partition by paths.event_id, paths.stock_id order by paths.week) as price_before
    from {{ path_weeks() }} as paths
),

due as (
    select
        products.event_id,
        products.stock_id,
        sum(orders.units) as units
    from {{ ref('int_sellthrough__event_products') }} as products
    inner join {{ ref('int_sellthrough__orders') }} as orders
        on products.stock_id = orders.stock_id and products.exit_day >= orders.day_number
    group by products.event_id, products.stock_id
),

errors as (
    select
        weeks.event_id,
        weeks.stock_id,
        sum(
            weeks.expected_units * (1 - products.return_rate)
            + case when weeks.is_last_week then weeks.stock_left else 0 end
        )
        - max(case when products.pool_id is null then products.stock_units + coalesce(due.units, 0) end) as units,
        sum(
            weeks.expected_cash
            - products.exchange_rate * (
                weeks.expected_units * (1 - products.return_rate) * weeks.price_paid / (1 + products.tax_rate)
                + case when weeks.is_last_week then weeks.stock_left * products.salvage_value else 0 end
            )
            + case
                when weeks.price != coalesce(weeks.price_before, weeks.idle_price) then coalesce(events.change_cost, 0)
                else 0
            end
        ) as cash
    from weeks
    inner join {{ ref('int_sellthrough__event_products') }} as products
        on weeks.event_id = products.event_id and weeks.stock_id = products.stock_id
    inner join {{ ref('int_sellthrough__events') }} as events on weeks.event_id = events.event_id
    left join due on weeks.event_id = due.event_id and weeks.stock_id = due.stock_id
    group by weeks.event_id, weeks.stock_id
)

select * from errors
where abs(units) > 0.01 or abs(cash) > 0.01
