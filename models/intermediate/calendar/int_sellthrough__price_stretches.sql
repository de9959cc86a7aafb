with timeline as (
    select * from {{ ref('int_sellthrough__timeline') }}
),

products as (
    select * from {{ ref('stg_sellthrough__products') }}
),

lines as (
    {% for model, condition in [
        (ref('stg_sellthrough__sales'), 'location_id is null'),
        (ref('int_sellthrough__location_prices'), 'speaks_for_chain'),
    ] %}
    select
        stock_id,
        day_number,
        units_sold,
        seen_price,
        shelf_price,
        full_price
    from {{ model }}
    where {{ condition }}
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

offers as (
    select
        stock_id,
        day_number,
        seen_price as price,
        max(full_price) as full_price,
        count(*) as count_lines,
        sum(units_sold) as units,
        max(shelf_price is not null or units_sold = 0) as is_certain
    from lines
    where units_sold >= 0 and seen_price is not null
    group by stock_id, day_number, seen_price
),

-- A day's price is the one on most of its lines, and a week's the lowest that several customers paid.
-- Otherwise it is the highest, as a coupon only ever lowers a price.
days as (
    select
        offers.stock_id,
        offers.day_number,
        case
            when timeline.is_weekly
                then
                    coalesce(
                        min(case when offers.units > {{ basket_units() }} then offers.price end), max(offers.price)
                    )
            else max_by(offers.price, {{ in_order(['offers.count_lines', 'offers.price']) }})
        end as price,
        max(offers.full_price) as full_price,
        max(offers.count_lines) as count_lines,
        sum(offers.count_lines) > 1 as has_several_lines,
        sum(offers.units) as units,
        max(offers.is_certain) as is_certain
    from offers
    cross join timeline
    group by offers.stock_id, offers.day_number, timeline.is_weekly
),

shelf as (
    select
        days.stock_id,
        days.day_number,
        case
            when
                days.is_certain
                or {{ is_clearly_above('coalesce(days.full_price, products.full_price)', 'days.price') }}
                or {{ is_clearly_above('days.price', 'coalesce(days.full_price, products.full_price)') }}
                then days.price
            else coalesce(days.full_price, products.full_price)
        end as price,
        days.full_price,
        days.count_lines,
        days.has_several_lines,
        days.units,
        days.is_certain
    from days
    inner join products on days.stock_id = products.stock_id
),

changes as (
    select
        *,
        case
            when
                price = lag(price) over seen and coalesce(full_price, 0) = coalesce(lag(full_price) over seen, 0)
                then 0
            else 1
        end as is_new
    from shelf
    window seen as (partition by stock_id order by day_number)
),

numbered as (
    select
        *,
        sum(is_new) over (partition by stock_id order by day_number rows unbounded preceding) as stretch
    from changes
)

select
    stock_id,
    min(day_number) as from_day,
    max(day_number) as seen_day,
    max(price) as price,
    max(full_price) as full_price,
    sum(count_lines) = 1 and not max(is_certain) as is_one_line,
    max(has_several_lines) as has_several_lines,
    sum(units) as units
from numbered
group by stock_id, stretch
