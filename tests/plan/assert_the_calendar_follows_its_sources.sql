-- From the inputs and the ledger themselves: no day has two prices or none, a published price holds on the day that
-- its run starts, and a product that no event has touched costs what the catalogue says.
with spans as (
    select
        *,
        lead(from_date) over (partition by product_id order by from_date) as next_date
    from {{ ref('price_calendar') }}
),

products as (
    select * from {{ ref('stg_sellthrough__products') }}
),

ledger as (
    select * from {{ ref('raw_sellthrough__ledger_products') }}
    where price is not null
)

select
    product_id,
    'a gap or an overlap' as fault
from spans
where to_date < from_date or (next_date is not null and coalesce(next_date != to_date + 1, true))

union all

select
    ledger.product_id,
    'not the published price' as fault
from ledger
inner join {{ ref('int_sellthrough__published_events') }} as runs on ledger.run_number = runs.run_number
inner join products on ledger.product_id = products.product_id
left join spans
    on
        ledger.product_id = spans.product_id
        and ledger.start_date between spans.from_date and coalesce(spans.to_date, ledger.start_date)
where
    runs.is_standing
    and runs.start_day > runs.last_day
    and not coalesce(spans.price = ledger.price or (spans.price < ledger.price and spans.source != 'event'), false)

union all

select
    products.product_id,
    'not the price in the catalogue' as fault
from products
left join spans on products.product_id = spans.product_id and spans.to_date is null
where
    spans.product_id is null
    or (
        products.product_id not in (select ledger.product_id from ledger)
        and (
            spans.full_price != products.full_price
            or (products.sale_price is null and spans.price != products.current_price)
        )
    )
