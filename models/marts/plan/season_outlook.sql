with paths as (
    select
        paths.*,
        products.full_price,
        products.exchange_rate
    from {{ path_weeks() }} as paths
    inner join {{ ref('int_sellthrough__catalogue') }} as products on paths.stock_id = products.stock_id
),

first_runs as (
    select
        event_id,
        min({{ week_number('start_day + 3') }}) as first_week
    from {{ ref('int_sellthrough__published_events') }}
    where has_started and event_id in (select paths.event_id from paths)
    group by event_id
),

-- What is still to clear, and what has sold out or exited since the event's runs began.
members as (
    select
        event_id,
        stock_id
    from paths

    union distinct

    select
        ledger.event_id,
        ledger.stock_id
    from {{ ref('int_sellthrough__ledger_rows') }} as ledger
    inner join {{ ref('int_sellthrough__published_events') }} as runs on ledger.run_number = runs.run_number
    where runs.has_started and (ledger.price is not null or ledger.is_released or ledger.catalogue_arm is not null)
),

sold as (
    select
        members.event_id,
        weeks.week,
        sum(sales.units_sold) as units,
        sum(
            sales.units_sold * coalesce(sales.selling_price, sales.full_price, products.full_price)
            * products.exchange_rate
        ) as takings,
        sum(sales.units_sold * coalesce(sales.full_price, products.full_price) * products.exchange_rate)
            as at_full_price
    from members
    inner join first_runs on members.event_id = first_runs.event_id
    inner join {{ ref('int_sellthrough__catalogue') }} as products on members.stock_id = products.stock_id
    inner join {{ ref('int_sellthrough__weekly_sales') }} as sales
        on members.stock_id = sales.stock_id and first_runs.first_week <= sales.week_number
    inner join {{ ref('int_sellthrough__weeks') }} as weeks on sales.week_number = weeks.week_number
    where sales.units_sold is not null
    group by members.event_id, weeks.week
),

stock as (
    select
        paths.event_id,
        round(sum({{ stock_at_start('paths', 'products') }}), 6) as units
    from paths
    inner join {{ ref('int_sellthrough__catalogue') }} as products on paths.stock_id = products.stock_id
    group by paths.event_id
),

-- What a product leaves at its exit is still unsold in the later weeks.
weeks as (
    {% for scenario, price, units, left in [
        ('plan', 'price', 'expected_units', 'stock_left'), ('no_further_cut', 'idle_price', 'idle_units', 'idle_stock_left'),
    ] %}
    select
        event_id,
        '{{ scenario }}' as scenario,
        week,
        sum({{ units }}) as units,
        sum({{ units }} * {{ price }} * exchange_rate) as takings,
        sum({{ units }} * full_price * exchange_rate) as at_full_price,
        sum(case when is_last_week then 0 else {{ left }} end)
        + sum(sum(case when is_last_week then {{ left }} else 0 end)) over (partition by event_id order by week)
            as stock_left
    from paths
    group by event_id, week

    union all
    {% endfor %}

    select
        sold.event_id,
        'actual' as scenario,
        sold.week,
        sold.units,
        sold.takings,
        sold.at_full_price,
        stock.units - sold.units + sum(sold.units) over (partition by sold.event_id order by sold.week desc)
            as stock_left
    from sold
    inner join stock on sold.event_id = stock.event_id
)

select
    event_id,
    scenario,
    week,
    units,
    stock_left,
    takings / nullif(units, 0) as average_price,
    1 - takings / nullif(at_full_price, 0) as depth
from weeks
