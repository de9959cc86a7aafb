-- depends_on: {{ ref('sellthrough__input_gate') }}
with events as (
    select * from {{ ref('int_sellthrough__published_events') }}
    where status = 'finished'
),

products as (
    select
        ledger.*,
        {{ stock_id('ledger.product_id', 'ledger.location_id') }} as stock_id,
        events.is_open,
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

-- From the raw sales, because a product that has since left the catalogue still counts. A run with no locations was
-- of all those in the shop's own currency.
sales as (
    select
        given.week,
        given.units_sold,
        given.selling_price,
        runs.run_number,
        {{ stock_id('given.product_id', 'case when runs.is_by_location then given.location_id end') }} as stock_id
    from {{ ref('raw_sellthrough__sales') }} as given
    inner join runs on {{ day_number('given.week') }} between runs.from_day - 28 and runs.to_day
    left join {{ ref('stg_sellthrough__locations') }} as locations on given.location_id = locations.location_id
    where runs.is_by_location or coalesce(locations.exchange_rate, 1) = 1
),

lines as (
    select
        products.run_number,
        products.stock_id,
        sales.units_sold,
        {{ day_number('sales.week') }} >= products.from_day as is_during,
        case when sales.selling_price > 0 and sales.units_sold > 0 then sales.units_sold end as priced_units,
        case
            when sales.selling_price > 0 then sales.selling_price
            when {{ day_number('sales.week') }} >= products.from_day
                then coalesce(products.price, shelf.price, products.full_price)
            else coalesce(shelf.price, products.full_price)
        end as price
    from sales
    inner join products on sales.run_number = products.run_number and sales.stock_id = products.stock_id
    left join {{ ref('int_sellthrough__price_spans') }} as shelf
        on
            sales.stock_id = shelf.stock_id
            and {{ day_number('sales.week') }} between shelf.from_day and shelf.to_day
),

totals as (
    select
        run_number,
        stock_id,
        {% for name, when in [('during', 'is_during'), ('before', 'not is_during')] %}
        {{ exact_sum('case when ' ~ when ~ ' then units_sold end') }} as units_{{ name }},
        {{ exact_sum('case when ' ~ when ~ ' then units_sold * price end') }} as takings_{{ name }},
        {% endfor %}
        {{ exact_sum('case when is_during then priced_units * price end') }}
        / {{ exact_sum('case when is_during then priced_units end') }} as price_charged
    from lines
    group by run_number, stock_id
)

select
    products.event_id,
    products.start_date,
    products.stock_id,
    products.product_id,
    products.location_id,
    products.price_zone,
    products.item_id,
    products.product_group,
    products.arm,
    products.is_open,
    -- Products that the optimiser could not move stay in its arm, since the holdout has their like. Where it chose
    -- what went on sale, those on sale are no random part.
    case
        when products.is_open then null
        when products.arm = 'holdout' then 'holdout'
        when products.arm in ('optimized', 'supply_side') then 'optimized'
    end as trial_arm,
    products.catalogue_arm,
    products.depth,
    products.price,
    -- The forecasts were for all the weeks that were planned.
    {% for name in ['expected_units', 'forecast_units', 'offline_wape', 'offline_bias'] %}
    case when not products.is_cut_short then products.{{ name }} end as {{ name }},
    {% endfor %}
    products.ithax_profit,
    totals.price_charged,
    abs(totals.price_charged - products.price) <= 0.02 * products.price as was_price_charged,
    coalesce(totals.units_during, 0) as units_sold,
    products.exchange_rate * coalesce(totals.takings_during, 0) / products.gross as revenue,
    products.exchange_rate
    * (coalesce(totals.takings_during, 0) / products.gross - coalesce(totals.units_during, 0) * products.unit_cost)
        as profit,
    products.exchange_rate
    * (totals.takings_before / products.gross - totals.units_before * coalesce(products.unit_cost, 0)) as profit_before
from products
left join totals on products.run_number = totals.run_number and products.stock_id = totals.stock_id
