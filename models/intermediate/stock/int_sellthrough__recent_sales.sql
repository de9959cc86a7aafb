-- depends_on: {{ ref('stg_sellthrough__promotion_days') }}
{% set is_auto = var('cover_weeks') == 'auto' %}

with timeline as (
    select
        *,
        case when is_weekly then 7 else 1 end as days_a_row
    from {{ ref('int_sellthrough__timeline') }}
),

{% if is_auto %}
item_weeks as (
    select
        products.item_id,
        floor((timeline.last_day - sales.day_number) / 7) + 1 as count_weeks,
        sum(sum(cast(sales.units_sold as decimal(18, 6)))) over (
            partition by products.item_id order by floor((timeline.last_day - sales.day_number) / 7) + 1
        ) as units_since
    from {{ ref('stg_sellthrough__sales') }} as sales
    inner join {{ ref('stg_sellthrough__products') }} as products on sales.stock_id = products.stock_id
    inner join timeline on sales.day_number > timeline.last_day - 7 * {{ longest_cover_weeks() }}
    where sales.units_sold > 0 and not sales.is_promoted
    group by products.item_id, floor((timeline.last_day - sales.day_number) / 7) + 1
),

-- The fewest weeks, counted back from the last day, in which an item has sold enough for its rate to mean something.
cover_windows as (
    select
        item_id,
        7 * min(count_weeks) as count_days
    from item_weeks
    where units_since >= {{ telling_units() }}
    group by item_id
),
{% endif %}

products as (
    select
        products.stock_id,
        products.product_group,
        products.launch_date,
        products.full_price,
        {% if is_auto %}
        -- An item that has sold too little outside promotions is judged on all its days.
        spans.item_id is not null as skips_promotions,
        coalesce(spans.count_days, 7 * {{ longest_cover_weeks() }}) as cover_days
        {% else %}
        {{ 7 * var('cover_weeks') | int }} as cover_days
        {% endif %}
    from {{ ref('int_sellthrough__catalogue') }} as products
    {% if is_auto %}
    left join cover_windows as spans on products.item_id = spans.item_id
    {% endif %}
),

-- A row with no stock and no sale says that the product was not on the shelf. Returns are not sales.
sales as (
    select
        sales.stock_id,
        sales.day_number,
        sales.units_sold,
        {% if is_auto %}
        case when sales.is_promoted and products.skips_promotions then 0 else greatest(sales.units_sold, 0) end
            as units,
        {{ usual_lift('coalesce(' ~ depth_of(
            'coalesce(case when sales.is_promoted then sales.selling_price end, sales.shelf_price, sales.selling_price)',
            'coalesce(sales.full_price, products.full_price)'
        ) ~ ', 0)') }} as lift,
        {% else %}
        greatest(sales.units_sold, 0) as units,
        1 as lift,
        {% endif %}
        coalesce(sales.units_sold <= 0 and sales.opening_stock = 0, false) as is_off_shelf,
        -- Counted in days back from the last one recorded, so a week cut short does not inflate cover.
        sales.day_number > timeline.last_day - products.cover_days as is_recent,
        sales.day_number > timeline.last_day - 4 * products.cover_days as is_fairly_recent
    from {{ ref('stg_sellthrough__sales') }} as sales
    inner join products on sales.stock_id = products.stock_id
    cross join timeline
    where sales.units_sold is not null
),

sold as (
    select
        stock_id,
        min(case when not is_off_shelf then day_number end) as first_day,
        max(units_sold > 0) as has_sold,
        {{ exact_sum('case when is_recent then units end') }} as recent_units,
        {{ exact_sum('case when is_recent then units / lift end') }} as plain_units,
        {{ exact_sum('case when is_fairly_recent then units end') }} as fairly_recent_units,
        max(is_recent and units_sold < 0) as has_recent_returns
    from sales
    group by stock_id
),

empty_shelves as (
    select
        stock_id,
        day_number
    from sales
    where is_recent
    group by stock_id, day_number
    having min(is_off_shelf)
    {% if is_auto %}

    union distinct

    -- The days of a promotion count for as little as those of an empty shelf.
    select
        products.stock_id,
        offers.day_number
    from products
    cross join timeline
    inner join {{ ref('stg_sellthrough__promotion_days') }} as offers on products.product_group = offers.product_group
    where
        products.skips_promotions
        and offers.day_number between timeline.last_day + 1 - products.cover_days and timeline.last_day
        and (not timeline.is_weekly or offers.day_number % 7 = timeline.week_start_day)
    {% endif %}
),

launches as (
    select
        products.stock_id,
        -- What was on sale when the records begin counts as old.
        case
            when products.launch_date is not null then {{ day_number('products.launch_date') }}
            when sold.first_day is null then timeline.last_day + 1
            when sold.first_day >= timeline.first_day + 7 then sold.first_day
        end as launch_day,
        -- A first sale only hints at the launch, so it stands for a week at least.
        greatest(
            timeline.first_day,
            case
                when
                    {{ day_number('products.launch_date') }}
                    < coalesce(sold.first_day + timeline.days_a_row, timeline.last_day + 1)
                    then {{ day_number('products.launch_date') }}
                when sold.first_day >= timeline.first_day + 7 then least(sold.first_day, timeline.last_day - 6)
            end
        ) as shelf_day
    from products
    cross join timeline
    left join sold on products.stock_id = sold.stock_id
),

gaps as (
    select
        empty_shelves.stock_id,
        count(*) as count_rows
    from empty_shelves
    inner join launches on empty_shelves.stock_id = launches.stock_id
    where empty_shelves.day_number >= launches.shelf_day
    group by empty_shelves.stock_id
)

select
    products.stock_id,
    launches.launch_day,
    -- It has had a week on the shelf, or a sale.
    coalesce({{ day_number('products.launch_date') }} <= timeline.last_day - 6, true) or coalesce(sold.has_sold, false)
        as is_launched,
    products.launch_date is not null or coalesce(sold.has_sold, false) as has_known_age,
    coalesce(sold.recent_units, 0) as units_sold,
    case
        when sold.recent_units > 0 then sold.plain_units
        when sold.has_recent_returns and timeline.is_weekly then sold.fairly_recent_units
        else 0
    end as units,
    case
        -- A weekly total below 0 hides what sold in that week, so the weeks before speak for it.
        when sold.recent_units = 0 and sold.has_recent_returns and timeline.is_weekly
            then greatest(least(4 * products.cover_days, timeline.last_day + 1 - launches.shelf_day) - 7, 7)
        else
            greatest(
                least(products.cover_days, timeline.last_day + 1 - launches.shelf_day)
                - timeline.days_a_row * coalesce(gaps.count_rows, 0),
                1
            )
    end / 7e0 as weeks_on_shelf
from products
cross join timeline
inner join launches on products.stock_id = launches.stock_id
left join sold on products.stock_id = sold.stock_id
left join gaps on products.stock_id = gaps.stock_id
