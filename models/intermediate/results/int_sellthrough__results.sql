-- depends_on: {{ ref('sellthrough__input_gate') }}
with events as (
    select * from {{ ref('int_sellthrough__published_events') }}
    where status = 'finished'
),

products as (
    select
        ledger.*,
        events.is_open,
        events.end_day < events.planned_end_day as is_cut_short,
        events.start_day - events.midweek as from_day,
        events.end_day - events.midweek as to_day,
        1 + coalesce(events.tax_rate, 0) as gross
    from {{ ref('raw_sellthrough__ledger_products') }} as ledger
    inner join events on ledger.run_number = events.run_number
    where not ledger.is_released or ledger.catalogue_arm is not null
),

-- From the raw sales, because a product that has since left the catalogue still counts.
lines as (
    select
        products.run_number,
        products.product_id,
        sales.units_sold,
        {{ day_number('sales.week') }} >= products.from_day as is_during,
        case when sales.selling_price > 0 and sales.units_sold > 0 then sales.units_sold end as priced_units,
        case
            when sales.selling_price > 0 then sales.selling_price
            when {{ day_number('sales.week') }} >= products.from_day
                then coalesce(products.price, shelf.price, products.full_price)
            else coalesce(shelf.price, products.full_price)
        end as price
    from {{ ref('raw_sellthrough__sales') }} as sales
    inner join products on sales.product_id = products.product_id
    left join {{ ref('int_sellthrough__price_spans') }} as shelf
        on
            sales.product_id = shelf.product_id
            and {{ day_number('sales.week') }} between shelf.from_day and shelf.to_day
    where {{ day_number('sales.week') }} between products.from_day - 28 and products.to_day
),

totals as (
    select
        run_number,
        product_id,
        {% for name, when in [('during', 'is_during'), ('before', 'not is_during')] %}
        {{ exact_sum('case when ' ~ when ~ ' then units_sold end') }} as units_{{ name }},
        {{ exact_sum('case when ' ~ when ~ ' then units_sold * price end') }} as takings_{{ name }},
        {% endfor %}
        {{ exact_sum('case when is_during then priced_units * price end') }}
        / {{ exact_sum('case when is_during then priced_units end') }} as price_charged
    from lines
    group by run_number, product_id
)

select
    products.event_id,
    products.start_date,
    products.product_id,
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
    coalesce(totals.takings_during, 0) / products.gross as revenue,
    coalesce(totals.takings_during, 0) / products.gross - coalesce(totals.units_during, 0) * products.unit_cost
        as profit,
    totals.takings_before / products.gross - totals.units_before * coalesce(products.unit_cost, 0) as profit_before
from products
left join totals on products.run_number = totals.run_number and products.product_id = totals.product_id
