-- A weekly row is dated by its first day, and holds any offer of the six that follow.
with products as (
    select distinct product_group from {{ ref('stg_sellthrough__products') }}
),

days as (
    select
        products.product_group,
        {{ each_number('promotions.start_day - case when grain.is_weekly then 6 else 0 end', 'promotions.end_day') }}
            as day_number
    from {{ ref('stg_sellthrough__promotions') }} as promotions
    inner join products
        on products.product_group = coalesce(promotions.product_group, products.product_group)
    cross join {{ ref('sellthrough__history_gate') }} as grain
)

select distinct
    product_group,
    cast(day_number as integer) as day_number
from days
