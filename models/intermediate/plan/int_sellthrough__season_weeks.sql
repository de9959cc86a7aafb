with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

members as (
    select * from {{ ref('int_sellthrough__season_products') }}
),

grid as (
    select
        members.event_id,
        members.stock_id,
        timeline.week_start_day,
        {{ each_number('least(members.first_week, timeline.last_week + 1)', 'timeline.last_week + 1') }} as week_number
    from members
    cross join timeline
    where members.first_week is not null
),

-- Of the days after the last whole week too.
sold as (
    select
        sales.stock_id,
        {{ week_number('sales.day_number', 'timeline.week_start_day') }} as week_number,
        {{ exact_sum('sales.units_sold') }} as units,
        {{ exact_sum('greatest(sales.units_sold, 0)') }} as units_paid_for,
        {{ exact_sum(
            'greatest(sales.units_sold, 0) * coalesce(sales.selling_price, shelf.price, products.full_price)'
        ) }} as takings
    from {{ ref('stg_sellthrough__sales') }} as sales
    inner join {{ ref('int_sellthrough__catalogue') }} as products on sales.stock_id = products.stock_id
    cross join timeline
    left join {{ ref('int_sellthrough__past_prices') }} as shelf
        on
            sales.stock_id = shelf.stock_id
            and sales.selling_price is null
            and sales.day_number between shelf.from_day and shelf.to_day
    where sales.day_number >= (select 7 * min(members.first_week) from members)
    group by sales.stock_id, {{ week_number('sales.day_number', 'timeline.week_start_day') }}
),

gains as (
    select * from {{ ref('int_sellthrough__stock_gains') }}
),

shop as (
    select coalesce(max(returned_units), 0) > 0 as has_refunds from gains
),

counted as (
    select
        runs.event_id,
        ledger.stock_id,
        {{ day_number('runs.last_sales_date') }} as day_number,
        max_by(ledger.stock_units, runs.run_number) as stock_units
    from {{ ref('int_sellthrough__ledger_rows') }} as ledger
    inner join {{ ref('int_sellthrough__published_events') }} as runs on ledger.run_number = runs.run_number
    where runs.has_started
    group by runs.event_id, ledger.stock_id, runs.last_sales_date
),

flows as (
    select
        grid.event_id,
        grid.stock_id,
        cast(grid.week_number as integer) as week_number,
        products.stock_units,
        counted.stock_units as counted_units,
        7 * grid.week_number + grid.week_start_day as from_day,
        coalesce(sold.units_paid_for, 0) as units_paid_for,
        coalesce(sold.takings, 0) as takings,
        coalesce(gains.received_units, 0) as received_units,
        case
            when shop.has_refunds then coalesce(sold.units, 0) - coalesce(gains.returned_units, 0)
            else coalesce(sold.units, 0) * (1 - products.return_rate)
        end as units_kept
    from grid
    inner join {{ ref('int_sellthrough__catalogue') }} as products on grid.stock_id = products.stock_id
    cross join shop
    left join sold on grid.stock_id = sold.stock_id and grid.week_number = sold.week_number
    left join gains on grid.stock_id = gains.stock_id and grid.week_number = gains.week_number
    left join counted
        on
            grid.event_id = counted.event_id
            and grid.stock_id = counted.stock_id
            and 7 * grid.week_number + grid.week_start_day + 6 = counted.day_number
),

traced as (
    select
        *,
        coalesce(sum(cast(units_kept - received_units as decimal(18, 6))) over later, 0) as units_gone_since
    from flows
    window
        later as (
            partition by event_id, stock_id order by week_number rows between 1 following and unbounded following
        )
)

-- Stock is run backwards from the next week for which the ledger has it, or else from today.
select
    event_id,
    stock_id,
    week_number,
    from_day,
    units_kept,
    units_paid_for,
    takings,
    greatest(
        coalesce({{ last_known('counted_units - units_gone_since', 'from_today') }}, stock_units) + units_gone_since, 0
    ) as stock_left
from traced
window from_today as (partition by event_id, stock_id order by week_number desc rows unbounded preceding)
