{% set key = ['event_id', 'start_date', 'draw', 'stock_id'] %}
{% set spans = {
    'before': 'day_sold < from_day',
    'during': 'day_sold >= from_day',
    'lately': 'day_sold >= from_day and day_sold > seen_to_day - 28',
} %}

with products as (
    select * from {{ ref('int_sellthrough__trial_products') }}
),

trials as (
    select
        event_id,
        start_date,
        min(from_day) as from_day,
        max(to_day) as to_day,
        max(is_by_location) as is_by_location
    from products
    group by event_id, start_date
),

sales as (
    {{ sales_during('trials', ['event_id', 'start_date']) }}
),

lines as (
    select
        {% for name in key %}
        products.{{ name }},
        {% endfor %}
        products.from_day,
        products.seen_to_day,
        sales.day_sold,
        sales.units_sold,
        case
            when sales.selling_price > 0 then sales.selling_price
            when shelf.price is not null then shelf.price
            when sales.day_sold >= products.from_day then coalesce(products.price, products.full_price)
            else products.full_price
        end as price
    from sales
    inner join products
        on
            sales.event_id = products.event_id
            and sales.start_date = products.start_date
            and sales.stock_id = products.stock_id
            and sales.day_sold between products.from_day - 28 and products.to_day
    left join {{ ref('int_sellthrough__past_prices') }} as shelf
        on sales.stock_id = shelf.stock_id and sales.day_sold between shelf.from_day and shelf.to_day
),

totals as (
    select
        {% for name, when in spans.items() %}
        {{ exact_sum('case when ' ~ when ~ ' then units_sold end') }} as units_{{ name }},
        {{ exact_sum('case when ' ~ when ~ ' then units_sold * price end') }} as takings_{{ name }},
        {% endfor %}
        {{ key | join(', ') }}
    from lines
    group by {{ key | join(', ') }}
)

select
    {% for name in spans %}
    coalesce(totals.units_{{ name }}, 0) as units_{{ name }},
    coalesce(totals.takings_{{ name }}, 0) as takings_{{ name }},
    {% endfor %}
    products.*
from products
left join totals
    on
        products.event_id = totals.event_id
        and products.start_date = totals.start_date
        and products.draw = totals.draw
        and products.stock_id = totals.stock_id
