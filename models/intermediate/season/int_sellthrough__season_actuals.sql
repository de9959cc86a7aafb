with members as (
    select * from {{ ref('int_sellthrough__season_products') }}
),

published as (
    select
        ledger.*,
        runs.start_day,
        {{ day_number('runs.last_sales_date') }} as counted_day
    from {{ ref('int_sellthrough__ledger_rows') }} as ledger
    inner join {{ ref('int_sellthrough__published_events') }} as runs on ledger.run_number = runs.run_number
    where runs.has_started
),

runs as (
    select
        event_id,
        stock_id,
        count(case when not {{ is_same_price('price', 'current_price') }} then 1 end) as count_changes,
        max(case when stock_units is not null then counted_day end) as counted_day,
        max_by(stock_units, case when stock_units is not null then start_day end) as counted_units
    from published
    group by event_id, stock_id
),

-- The week of a product's exit counts whole.
sold as (
    select
        weeks.event_id,
        weeks.stock_id,
        {{ exact_sum('weeks.units_kept') }} as units,
        {{ exact_sum('weeks.takings') }} / nullif({{ exact_sum('weeks.units_paid_for') }}, 0) as mean_price,
        max_by(weeks.stock_left, weeks.from_day) as stock_left,
        max(runs.counted_units)
        - {{ exact_sum('case when weeks.from_day + 3 > runs.counted_day then weeks.units_kept else 0 end') }}
            as left_since_count
    from {{ ref('int_sellthrough__season_weeks') }} as weeks
    inner join members on weeks.event_id = members.event_id and weeks.stock_id = members.stock_id
    left join runs on weeks.event_id = runs.event_id and weeks.stock_id = runs.stock_id
    where weeks.from_day <= members.exit_day
    group by weeks.event_id, weeks.stock_id
),

valued as (
    select
        members.event_id,
        members.stock_id,
        members.exit_day,
        members.first_week is not null as has_begun,
        members.exit_day <= timeline.last_day as has_exited,
        products.department,
        products.product_group,
        products.exchange_rate / (1 + coalesce(markets.tax_rate, events.tax_rate, 0)) as net_share,
        products.full_price,
        products.unit_cost * products.exchange_rate as unit_cost,
        {{ salvage_value('products', 'events') }} * products.exchange_rate as salvage_value,
        coalesce(sold.units, 0) as units,
        coalesce(sold.mean_price, products.full_price) as mean_price,
        coalesce(runs.count_changes * events.change_cost, 0) as change_costs,
        -- A shop may write its leftovers off, so that the catalogue no longer shows them.
        case
            when members.exit_day <= timeline.last_day then greatest(sold.stock_left, sold.left_since_count, 0)
            else products.stock_units
        end as leftover
    from members
    inner join {{ ref('int_sellthrough__events') }} as events on members.event_id = events.event_id
    inner join {{ ref('int_sellthrough__catalogue') }} as products on members.stock_id = products.stock_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    left join {{ ref('int_sellthrough__markets') }} as markets on products.location_id = markets.location_id
    left join sold on members.event_id = sold.event_id and members.stock_id = sold.stock_id
    left join runs on members.event_id = runs.event_id and members.stock_id = runs.stock_id
)

select
    event_id,
    stock_id,
    department,
    product_group,
    exit_day,
    has_begun,
    has_exited,
    unit_cost,
    salvage_value,
    full_price * net_share as net_full_price,
    units,
    leftover,
    units * mean_price * net_share as revenue,
    units * mean_price * net_share - change_costs as cash  -- with no salvage
from valued
