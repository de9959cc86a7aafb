{% set sales = ref('stg_sellthrough__sales') %}
{% set full_price = 'coalesce(struck.full_price, sums.full_price, products.full_price)' %}

with lines as (
    select
        sales.*,
        {{ week_number('sales.day_number', 'timeline.week_start_day') }} as week_number,
        case when sales.units_sold > 0 and sales.selling_price > 0 then sales.units_sold end as priced_units
    from {{ sales }} as sales
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    -- Rows with no units hold what is known in advance of a week to come.
    where
        sales.units_sold is null
        or {{ week_number('sales.day_number', 'timeline.week_start_day') }}
        between timeline.first_week and timeline.last_week
),

all_lines as (
    select
        stock_id,
        week_number,
        {{ exact_sum('units_sold') }} as net_units,
        coalesce(
            {{ exact_sum('priced_units * selling_price') }} / nullif({{ exact_sum('priced_units') }}, 0),
            min(selling_price)
        ) as selling_price,
        coalesce(
            {{ exact_sum('priced_units * seen_price') }} / nullif({{ exact_sum('priced_units + 0 * seen_price') }}, 0),
            min(shelf_price),
            min(seen_price)
        ) as shelf_price,
        min(shelf_price is not null) as has_shelf_price,
        {% for attribute in attributes(sales) %}
        max({{ attribute.name }}) as {{ attribute.name }},
        {% endfor %}
        max(full_price) as full_price,
        min(day_number) as day_number,
        max(opening_stock) as opening_stock
    from lines
    group by stock_id, week_number
),

sums as (
    select
        all_lines.stock_id,
        all_lines.week_number,
        all_lines.net_units,
        all_lines.has_shelf_price,
        {% for attribute in attributes(sales) %}
        all_lines.{{ attribute.name }},
        {% endfor %}
        {% for name in ['selling_price', 'shelf_price', 'full_price'] %}
        coalesce(chain.{{ name }}, all_lines.{{ name }}) as {{ name }},
        {% endfor %}
        all_lines.day_number,
        case when chain.stock_id is null then all_lines.opening_stock else chain.opening_stock end as opening_stock,
        coalesce(chain.count_locations, 1) as count_locations
    from all_lines
    left join {{ ref('int_sellthrough__chain_weeks') }} as chain
        on all_lines.stock_id = chain.stock_id and all_lines.week_number = chain.week_number
)

select
    sums.stock_id,
    sums.week_number,
    case when sums.net_units < 0 then 0 else sums.net_units end as units_sold,
    sums.selling_price,
    {{ depth_of('sums.selling_price', full_price) }} as depth,
    {{ depth_of('sums.shelf_price', full_price) }} as shelf_depth,
    sums.has_shelf_price,
    {% for attribute in attributes(sales) %}
    sums.{{ attribute.name }},
    {% endfor %}
    coalesce(struck.full_price, sums.full_price) as full_price,
    sums.opening_stock,
    -- The highest of a week's daily counts may hold its delivery already, which would then count twice.
    case when timeline.is_weekly or gains.stock_id is null then sums.opening_stock end as stock_before_deliveries,
    sums.count_locations
from sums
inner join {{ ref('int_sellthrough__catalogue') }} as products on sums.stock_id = products.stock_id
cross join {{ ref('int_sellthrough__timeline') }} as timeline
left join {{ ref('int_sellthrough__stock_gains') }} as gains
    on sums.stock_id = gains.stock_id and sums.week_number = gains.week_number and gains.received_units > 0
left join {{ ref('int_sellthrough__struck_prices') }} as struck
    on
        sums.stock_id = struck.stock_id
        and sums.full_price = struck.shown_price
        and sums.day_number between struck.from_day and struck.to_day
