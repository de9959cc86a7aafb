{# The stock and the prices of the first week are followed from this many weeks before it. #}
{% set weeks_before = 26 %}
{% set from_day = day_number('cast(' ~ text_literal(var('backtest_from') | string) ~ ' as date)') %}

with span as (
    select
        week_start_day,
        last_week,
        {{ week_number(from_day ~ ' + 6') }} as first_week
    from {{ ref('int_sellthrough__timeline') }}
),

sales as (
    select * from {{ ref('int_sellthrough__weekly_sales') }}
    where units_sold is not null
),

seen as (
    select
        sales.stock_id,
        min(sales.week_number) as first_week,
        coalesce(
            max_by(sales.full_price, case when sales.week_number < span.first_week then sales.week_number end),
            min_by(sales.full_price, sales.week_number)
        ) as full_price
    from sales
    cross join span
    group by sales.stock_id
),

lives as (
    select
        products.stock_id,
        coalesce('pool ' || products.pool_id, 'own ' || products.stock_id) as holding,
        history.exit_week,
        history.has_receipts,
        span.first_week,
        span.last_week,
        span.week_start_day,
        coalesce(seen.full_price, products.full_price) as full_price,
        -- With no launch_date, nothing was known of a product until it had sales.
        least(history.launch_week, seen.first_week + 1) as listed_week,
        least(history.launch_week, seen.first_week) as shelf_week
    from {{ ref('int_sellthrough__catalogue') }} as products
    inner join {{ ref('int_sellthrough__product_history') }} as history on products.stock_id = history.stock_id
    cross join span
    left join seen on products.stock_id = seen.stock_id
    where coalesce(history.exit_week >= span.first_week, true) and span.first_week <= span.last_week
),

-- One week more holds the days after the last whole one, and the next today's stock.
grid as (
    select
        *,
        {{ each_number('greatest(shelf_week, first_week - ' ~ weeks_before ~ ')', 'last_week + 2') }} as week_number
    from lives
    where shelf_week <= last_week
),

sold as (
    {{ weekly_takings('(select 7 * (span.first_week - ' ~ weeks_before ~ ') from span)') }}
),

counted as (
    select
        stock_id,
        day_number,
        max(stock_units) as stock_units
    from {{ ledger_counts() }} as counts
    group by stock_id, day_number
),

flows as (
    select
        grid.*,
        coalesce(greatest(sold.units, 0), 0) as units,
        {{ units_kept() }} as units_kept,
        sold.takings / nullif(sold.units_paid_for, 0) as price_paid,
        coalesce(gains.received_units, 0) as received_units,
        case
            when grid.week_number = grid.last_week + 2 then products.stock_units
            else coalesce(sales.stock_before_deliveries, counted.stock_units)
        end as counted_units,
        case
            when sales.stock_before_deliveries is not null then 'opening_stock'
            when counted.stock_units is not null then 'ledger'
            when grid.week_number = grid.last_week + 2
                then case when grid.has_receipts then 'receipts' else 'run_backwards' end
        end as stock_source,
        case
            when sales.shelf_depth = sales.depth then sales.selling_price
            else coalesce(sales.full_price, products.full_price) * (1 - sales.shelf_depth)
        end as seen_price,
        sales.has_shelf_price,
        grid.full_price * (1 - coalesce(shelf.depth, style.depth, unseen.depth)) as inferred_price
    from grid
    inner join {{ ref('int_sellthrough__catalogue') }} as products on grid.stock_id = products.stock_id
    left join sold on grid.stock_id = sold.stock_id and grid.week_number = sold.week_number
    left join sales on grid.stock_id = sales.stock_id and grid.week_number = sales.week_number
    left join {{ ref('int_sellthrough__stock_gains') }} as gains
        on grid.stock_id = gains.stock_id and grid.week_number = gains.week_number
    left join counted
        on grid.stock_id = counted.stock_id and 7 * grid.week_number + grid.week_start_day - 1 = counted.day_number
    left join {{ ref('int_sellthrough__shelf_weeks') }} as shelf
        on grid.stock_id = shelf.stock_id and grid.week_number = shelf.week_number
    left join {{ silent_prices() }} as style
        on products.item_id = style.item_id and grid.week_number = style.week_number
    left join {{ ref('int_sellthrough__unseen_prices') }} as unseen
        on products.item_id = unseen.item_id and grid.week_number = unseen.week_number
),

summed as (
    select
        *,
        coalesce(sum(cast(units_kept - received_units as decimal(18, 6))) over earlier, 0) as units_gone
    from flows
    window earlier as (partition by stock_id order by week_number rows between unbounded preceding and 1 preceding)
),

-- Stock is run on from the last count, or else backwards from the next.
traced as (
    select
        *,
        round(coalesce(
            {{ last_known('counted_units + units_gone', 'so_far') }},
            {{ last_known('counted_units + units_gone', 'from_today') }}
        ) - units_gone, 6) as opening_stock,
        coalesce({{ last_known('stock_source', 'so_far') }}, {{ last_known('stock_source', 'from_today') }})
            as opening_source,
        coalesce({{ last_known('seen_price', 'so_far') }}, full_price) as last_seen_price,
        coalesce({{ last_known('coalesce(seen_price, inferred_price)', 'so_far') }}, full_price) as actual_price
    from summed
    window
        so_far as (partition by stock_id order by week_number rows unbounded preceding),
        from_today as (partition by stock_id order by week_number desc rows unbounded preceding)
),

offers as (
    select
        weeks.product_group,
        weeks.week_number,
        weeks.share_of_week,
        promotions.depth,
        promotions.on_markdowns,
        row_number() over (
            partition by weeks.product_group, weeks.week_number
            order by promotions.depth * weeks.share_of_week desc, promotions.start_day asc
        ) as precedence
    from {{ ref('int_sellthrough__promotion_weeks') }} as weeks
    inner join {{ ref('stg_sellthrough__promotions') }} as promotions on weeks.source_row = promotions.source_row
)

select
    traced.stock_id,
    cast(traced.week_number as integer) as week_number,
    cast(7 * traced.week_number + traced.week_start_day as integer) as first_day,
    {{ date_of_day('7 * traced.week_number + traced.week_start_day') }} as week,
    traced.week_number >= traced.listed_week as is_listed,
    traced.full_price,
    traced.units,
    traced.units_kept,
    traced.price_paid,
    traced.last_seen_price,
    traced.actual_price,
    coalesce(max(traced.has_shelf_price) over (partition by traced.stock_id), false) as has_shelf_price,
    traced.holding,
    greatest(traced.opening_stock, 0) as opening_stock,
    -- A location of a pool sells out only when they all do.
    traced.units + avg(greatest(greatest(traced.opening_stock, 0) + traced.received_units - traced.units, 0))
        over (partition by traced.holding, traced.week_number) as available,
    greatest(traced.opening_stock + traced.received_units - traced.units_kept, 0) as stock_left,
    traced.opening_source as stock_source,
    coalesce(offers.share_of_week, 0) as offer_share,
    coalesce(offers.depth, 0) as offer_depth,
    offers.on_markdowns
from traced
inner join {{ ref('int_sellthrough__catalogue') }} as products on traced.stock_id = products.stock_id
left join offers
    on
        products.product_group = offers.product_group
        and traced.week_number = offers.week_number
        and offers.precedence = 1
where traced.week_number between traced.first_week and least(traced.last_week, traced.exit_week)
