-- depends_on: {{ ref('sellthrough__input_gate') }}
with spans as (
    select
        spans.*,
        products.product_id,
        products.location_id,
        -- A product that has left the catalogue has no price from then on.
        case when products.is_listed then spans.to_day else least(spans.to_day, timeline.last_day) end as last_day
    from {{ ref('int_sellthrough__price_spans') }} as spans
    inner join {{ ref('int_sellthrough__catalogue_prices') }} as products on spans.stock_id = products.stock_id
    cross join {{ ref('int_sellthrough__timeline') }} as timeline
)

select
    product_id,
    location_id,
    {{ date_of_day('from_day') }} as from_date,
    case when last_day < {{ forever() }} then {{ date_of_day('last_day') }} end as to_date,
    price,
    full_price,
    source,
    event_id
from spans
where from_day <= last_day
