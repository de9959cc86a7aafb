{% set cover_days = 7 * var('cover_weeks') | int %}

with timeline as (
    select
        *,
        case when is_weekly then 7 else 1 end as days_a_row
    from {{ ref('int_sellthrough__timeline') }}
),

-- A row with no stock and no sale says that the product was not on the shelf. Returns are not sales.
sales as (
    select
        sales.product_id,
        sales.day_number,
        sales.units_sold,
        greatest(sales.units_sold, 0) as units,
        coalesce(sales.units_sold <= 0 and sales.opening_stock = 0, false) as is_off_shelf,
        -- Counted in days back from the last one recorded, so a week cut short does not inflate cover.
        sales.day_number > timeline.last_day - {{ cover_days }} as is_recent,
        sales.day_number > timeline.last_day - {{ 4 * cover_days }} as is_fairly_recent
    from {{ ref('stg_sellthrough__sales') }} as sales
    cross join timeline
    where sales.units_sold is not null
),

sold as (
    select
        product_id,
        min(case when not is_off_shelf then day_number end) as first_day,
        {{ exact_sum('case when is_recent then units end') }} as recent_units,
        {{ exact_sum('case when is_fairly_recent then units end') }} as fairly_recent_units,
        max(is_recent and units_sold < 0) as has_recent_returns
    from sales
    group by product_id
),

empty_shelves as (
    select
        product_id,
        day_number
    from sales
    where is_recent
    group by product_id, day_number
    having min(is_off_shelf)
),

launches as (
    select
        products.product_id,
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
                when {{ day_number('products.launch_date') }} < sold.first_day + timeline.days_a_row
                    then {{ day_number('products.launch_date') }}
                when sold.first_day >= timeline.first_day + 7 then least(sold.first_day, timeline.last_day - 6)
            end
        ) as shelf_day
    from {{ ref('int_sellthrough__catalogue') }} as products
    cross join timeline
    left join sold on products.product_id = sold.product_id
),

gaps as (
    select
        empty_shelves.product_id,
        count(*) as count_rows
    from empty_shelves
    inner join launches on empty_shelves.product_id = launches.product_id
    where empty_shelves.day_number >= launches.shelf_day
    group by empty_shelves.product_id
),

positions as (
    select
        products.*,
        launches.launch_day,
        case
            when sold.recent_units > 0
                then 7 * sold.recent_units / greatest(
                        least({{ cover_days }}, timeline.last_day + 1 - launches.shelf_day)
                        - timeline.days_a_row * coalesce(gaps.count_rows, 0),
                        1
                    )
            -- A weekly total below 0 hides what sold in that week, so the weeks before speak for it.
            when sold.has_recent_returns and timeline.is_weekly
                then 7 * sold.fairly_recent_units
                    / greatest(least({{ 4 * cover_days }}, timeline.last_day + 1 - launches.shelf_day) - 7, 7)
            else 0
        end as weekly_units
    from {{ ref('int_sellthrough__catalogue') }} as products
    cross join timeline
    inner join launches on products.product_id = launches.product_id
    left join sold on products.product_id = sold.product_id
    left join gaps on products.product_id = gaps.product_id
),

items as (
    select
        item_id,
        {{ exact_sum('stock_units') }} as item_stock,
        {{ exact_sum('weekly_units') }} as item_weekly_units
    from positions
    group by item_id
)

select
    positions.product_id,
    positions.product_name,
    positions.product_group,
    positions.style_id,
    positions.item_id,
    positions.full_price,
    positions.unit_cost,
    positions.stock_units,
    positions.salvage_value,
    positions.return_rate,
    positions.launch_day,
    {{ day_number('positions.exit_date') }} as exit_day,
    positions.weekly_units,
    {{ stock_value('positions.full_price', 'positions.stock_units') }} as stock_value,
    {{ cover('items.item_stock', 'items.item_weekly_units') }} as cover
from positions
inner join items on positions.item_id = items.item_id
