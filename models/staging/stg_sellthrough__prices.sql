with products as (
    select * from {{ ref('stg_sellthrough__products') }}
),

entries as (
    select
        stock_id,
        {{ day_number('from_date') }} as from_day,
        min({{ day_number('to_date') }}) as to_day,
        min(price) as price,
        min(full_price) as full_price,
        min(source_row) as source_row
    from ({{ recorded_rows() }}) as recorded
    where price > 0
    group by stock_id, from_date
),

sold_after as (
    select
        ended.stock_id,
        ended.to_day,
        -- Of several on the first day, as in a chain, the nearest to the catalogue's.
        min_by(
            sales.full_price,
            sales.day_number + tanh({{ price_gap('sales.full_price', 'products.full_price') }})
        ) as full_price
    from entries as ended
    inner join products on ended.stock_id = products.stock_id
    inner join {{ ref('stg_sellthrough__sales') }} as sales
        on ended.stock_id = sales.stock_id and sales.day_number - ended.to_day between 1 and {{ days_remembered() }}
    where sales.full_price is not null
    group by ended.stock_id, ended.to_day
),

-- On the day after a to_date, the price is that of the latest row that still holds, or else the full price.
ends as (
    select
        ended.stock_id,
        ended.to_day + 1 as from_day,
        coalesce(
            max_by(others.price, others.from_day),
            max(ended.full_price),
            max(sold_after.full_price),
            max(products.full_price)
        ) as price,
        coalesce(nullif(max_by(coalesce(others.full_price, 0), others.from_day), 0), max(ended.full_price))
            as full_price,
        min(ended.source_row) as source_row
    from entries as ended
    inner join products on ended.stock_id = products.stock_id
    left join sold_after on ended.stock_id = sold_after.stock_id and ended.to_day = sold_after.to_day
    left join entries as others
        on
            ended.stock_id = others.stock_id
            and ended.to_day + 1 between others.from_day and coalesce(others.to_day, {{ forever() }})
    where ended.to_day between ended.from_day and {{ forever() }}
    group by ended.stock_id, ended.to_day
)

select
    stock_id,
    from_day,
    price,
    full_price,
    source_row
from entries

union all

select ends.*
from ends
left join entries on ends.stock_id = entries.stock_id and ends.from_day = entries.from_day
where entries.stock_id is null
