with products as (
    select distinct product_group from {{ ref('stg_sellthrough__products') }}
),

weeks as (
    select
        promotions.*,
        timeline.week_start_day,
        {{ each_number(week_number('promotions.start_day'), week_number('promotions.end_day')) }} as week_number,
        timeline.last_week
    from {{ ref('stg_sellthrough__promotions') }} as promotions
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
)

select
    products.product_group,
    cast(weeks.week_number as integer) as week_number,
    weeks.promotion_id,
    weeks.start_day,
    weeks.source_row,
    (
        least(weeks.end_day - weeks.week_start_day - 7 * weeks.week_number, 6)
        - greatest(weeks.start_day - weeks.week_start_day - 7 * weeks.week_number, 0) + 1
    ) / 7e0 as share_of_week
from weeks
inner join products
    on products.product_group = coalesce(weeks.product_group, products.product_group)
where weeks.week_number <= weeks.last_week
