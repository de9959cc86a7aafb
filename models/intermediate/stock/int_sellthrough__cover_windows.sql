-- For `cover_weeks: auto`: the fewest weeks, counted back from the last day, in which an item has sold enough for its
-- rate to mean something.
with weeks as (
    select
        products.item_id,
        floor((timeline.last_day - sales.day_number) / 7) + 1 as count_weeks,
        sum(cast(sales.units_sold as decimal(18, 6))) as units
    from {{ ref('stg_sellthrough__sales') }} as sales
    inner join {{ ref('stg_sellthrough__products') }} as products on sales.stock_id = products.stock_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
    where sales.units_sold > 0 and sales.day_number > timeline.last_day - 7 * {{ longest_cover_weeks() }}
    group by products.item_id, floor((timeline.last_day - sales.day_number) / 7) + 1
),

running as (
    select
        *,
        sum(units) over (partition by item_id order by count_weeks) as units_since
    from weeks
)

select
    item_id,
    7 * min(count_weeks) as count_days
from running
where units_since >= {{ telling_units() }}
group by item_id
