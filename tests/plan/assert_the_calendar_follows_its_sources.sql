-- From the inputs and the ledger themselves: no day has two prices or none, a published price holds on the day that
-- its run starts, and a product that no event has touched costs what the catalogue and the shop's record
-- say. Only the sales may overrule the record, and the record may only lower the catalogue's price.
with spans as (
    select
        *,
        lead(from_date) over (partition by stock_id order by from_date) as next_date
    from {{ keyed(ref('price_calendar')) }} as calendar
),

products as (
    select * from {{ ref('stg_sellthrough__products') }}
),

ledger as (
    select * from {{ ref('int_sellthrough__ledger_rows') }}
    where price is not null
),

record as (
    select
        stock_id,
        from_date,
        price,
        lag(price) over (partition by stock_id order by from_date) as price_before
    from ({{ recorded_rows() }}) as given
),

recorded as (
    select distinct
        stock_id,
        price
    from record
)

select
    stock_id,
    'a gap or an overlap' as fault
from spans
where
    to_date < from_date
    or (next_date is not null and coalesce(next_date <= to_date, true))
    -- Of a product that has left the catalogue, nothing is known between its events.
    or (next_date > to_date + 1 and stock_id in (select products.stock_id from products))

union all

select
    ledger.stock_id,
    'not the published price' as fault
from ledger
inner join {{ ref('int_sellthrough__published_events') }} as runs on ledger.run_number = runs.run_number
inner join products on ledger.stock_id = products.stock_id
left join spans
    on
        ledger.stock_id = spans.stock_id
        and ledger.start_date between spans.from_date and coalesce(spans.to_date, ledger.start_date)
where
    runs.is_standing
    and runs.start_day > runs.last_day
    and not coalesce(spans.price = ledger.price or (spans.price < ledger.price and spans.source != 'event'), false)

union all

select
    products.stock_id,
    'not the price in the catalogue' as fault
from products
left join spans on products.stock_id = spans.stock_id and spans.to_date is null
left join recorded
    on
        spans.stock_id = recorded.stock_id
        and spans.price = recorded.price
        and spans.source = 'prices'
        and products.current_price > recorded.price
where
    spans.stock_id is null
    or (
        products.stock_id not in (select ledger.stock_id from ledger)
        and products.stock_id not in (
            select checked.stock_id from {{ ref('int_sellthrough__catalogue_prices') }} as checked
            where checked.is_price_replaced
        )
        and (
            spans.full_price != products.full_price
            or (products.sale_price is null and spans.price != products.current_price and recorded.price is null)
        )
    )

union all

select
    record.stock_id,
    'not the price in the record' as fault
from record
cross join {{ ref('int_sellthrough__timeline') }} as timeline
left join spans
    on
        record.stock_id = spans.stock_id
        and record.from_date between spans.from_date and coalesce(spans.to_date, record.from_date)
where
    coalesce(record.price != record.price_before, true)
    and record.stock_id not in (select ledger.stock_id from ledger)
    and not coalesce(
        (spans.source = 'sales' and spans.from_date = record.from_date)
        or (spans.source = 'prices' and spans.price = record.price)
        or ({{ day_number('record.from_date') }} >= timeline.last_day and spans.price <= record.price + 0.005),
        false
    )
