{% set recent_days = 7 * rate_weeks() %}

-- A pool's stock is shown at its locations in proportion to what they have lately sold of the product. One more unit
-- is shared as all their sales are, so only a location that sells nothing at all, such as a warehouse, gets none.
-- So does one in which the product exits within a week, unless it does in them all.
with pooled as (
    select * from {{ ref('stg_sellthrough__locations') }}
    where stock_pool is not null
),

days as (
    select
        product_id,
        location_id,
        units_sold,
        {{ day_number('week') }} as day_number
    from {{ ref('raw_sellthrough__sales') }}
    where units_sold > 0 and location_id in (select pooled.location_id from pooled)
),

latest as (
    select max(day_number) as day_number from days
),

sold as (
    select
        product_id,
        location_id,
        sum(cast(units_sold as decimal(18, 6))) as units
    from days
    where day_number > (select latest.day_number from latest) - {{ recent_days }}
    group by product_id, location_id
),

members as (
    select distinct
        products.product_id,
        products.location_id,
        pooled.stock_pool,
        coalesce(sold.units, 0) as units,
        coalesce({{ day_number('products.exit_date') }} >= latest.day_number + 7, true) as stays
    from {{ ref('raw_sellthrough__products') }} as products
    inner join pooled on products.location_id = pooled.location_id
    cross join latest
    left join sold on products.product_id = sold.product_id and products.location_id = sold.location_id
),

sized as (
    select
        *,
        sum(units) over (partition by location_id) as location_units,
        stays or not max(stays) over (partition by product_id, stock_pool) as is_served
    from members
)

select
    product_id,
    location_id,
    (cast(units as double) + coalesce(
        cast(location_units as double) / nullif(cast(sum(location_units) over pool as double), 0),
        1e0 / count(*) over pool
    )) / (cast(sum(units) over pool as double) + 1) as share
from sized
where is_served
window pool as (partition by product_id, stock_pool)

union all

select
    product_id,
    location_id,
    0 as share
from sized
where not is_served
