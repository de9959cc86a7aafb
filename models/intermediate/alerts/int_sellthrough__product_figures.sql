{% set spans = {
    'week': ('last_day', 7), 'month': ('last_day', 28), 'year': ('last_day', 364),
    'past_month': ('published_last_day', 28), 'past_year': ('published_last_day', 364),
} %}

-- A past month is the four weeks up to the last published week, as today's sales have them.
with this_week as (
    select
        timeline.last_day,
        {{ day_number('runs.last_sales_date') }} as published_last_day
    from {{ ref('int_sellthrough__timeline') }} as timeline
    left join {{ ref('int_sellthrough__published_events') }} as runs on runs.is_last_published
),

lines as (
    select
        sales.stock_id,
        sales.units_sold,
        sales.selling_price,
        case when sales.units_sold > 0 and sales.selling_price > 0 then sales.units_sold end as priced_units,
        {% for name, (last_day, days) in spans.items() %}
        this_week.{{ last_day }} - sales.day_number between 0 and {{ days - 1 }} as is_{{ name }},
        {% endfor %}
        sales.day_number > this_week.published_last_day as is_since
    from {{ ref('stg_sellthrough__sales') }} as sales
    inner join this_week on sales.day_number > least(this_week.last_day, this_week.published_last_day) - 364
),

sold as (
    select
        stock_id,
        {% for name in spans if name != 'week' %}
        {{ exact_sum('case when is_' ~ name ~ ' then greatest(units_sold, 0) end') }} as {{ name }}_units,
        {% endfor %}
        {% for name in ['week', 'month', 'past_month'] %}
        {{ exact_sum('case when is_' ~ name ~ ' then priced_units * selling_price end') }}
        / nullif({{ exact_sum('case when is_' ~ name ~ ' then priced_units end') }}, 0) as {{ name }}_price,
        {% endfor %}
        {{ exact_sum('case when is_since then units_sold end') }} as units_since
    from lines
    group by stock_id
),

received as (
    select
        receipts.stock_id,
        {{ exact_sum('receipts.units') }} as units
    from {{ ref('stg_sellthrough__receipts') }} as receipts
    inner join this_week on receipts.day_number between this_week.published_last_day + 1 and this_week.last_day
    group by receipts.stock_id
),

published as (
    select
        stock_id,
        max_by(coalesce(price, 0), start_day) as price,
        max_by(least_markup, start_day) as least_markup,
        max_by(is_converted, start_day) as is_converted
    from {{ ref('int_sellthrough__ledger_prices') }}
    where is_charged and to_day >= last_day
    group by stock_id
)

select
    {% for name in [
        'stock_id', 'product_id', 'location_id', 'item_id', 'pool_id', 'product_group', 'exchange_rate', 'unit_cost',
        'salvage_value', 'return_rate', 'stock_units', 'launch_date', 'exit_date',
    ] %}
    products.{{ name }},
    {% endfor %}
    listed.full_price,
    listed.own_price,
    coalesce(products.current_price, products.sale_price) is not null as has_todays_price,
    {{ date_of_day('listed.own_from_day') }} as own_from_date,
    {{ date_of_day('listed.own_to_day') }} as own_to_date,
    {% for name in ['month_units', 'year_units', 'past_month_units', 'past_year_units', 'units_since'] %}
    coalesce(sold.{{ name }}, 0) as {{ name }},
    {% endfor %}
    coalesce(received.units, 0) as received_since,
    sold.week_price,
    sold.month_price,
    sold.past_month_price,
    coalesce(products.currency, shop.currency) as currency,
    nullif(published.price, 0) as published_price,
    published.least_markup,
    coalesce(published.is_converted, false) as is_converted
from {{ ref('stg_sellthrough__products') }} as products
inner join {{ ref('int_sellthrough__traced_prices') }} as listed on products.stock_id = listed.stock_id
cross join {{ home_market() }} as shop
left join sold on products.stock_id = sold.stock_id
left join published on products.stock_id = published.stock_id
left join received on products.stock_id = received.stock_id
