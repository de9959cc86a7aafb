with prices as (
    {{ ruled_prices() }}
),

items as (
    select
        item_id,
        sum(stock_units) as stock_units
    from {{ ref('int_sellthrough__catalogue') }}
    group by item_id
)

select prices.*
from prices
inner join items on prices.item_id = items.item_id
where items.stock_units < prices.min_stock_units
