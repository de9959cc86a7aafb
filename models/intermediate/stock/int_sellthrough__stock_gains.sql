-- Rows of returns are in the net sales already, so only the refunds beyond those count here.
with gains as (
    select
        stock_id,
        day_number,
        units as received_units,
        0 as returned_units
    from {{ ref('stg_sellthrough__receipts') }}

    union all

    select
        stock_id,
        day_number,
        0 as received_units,
        returned_units + least(units_sold, 0) as returned_units
    from {{ ref('stg_sellthrough__sales') }}
    where returned_units + least(units_sold, 0) > 0
)

select
    gains.stock_id,
    {{ week_number('gains.day_number', 'timeline.week_start_day') }} as week_number,
    {{ exact_sum('gains.received_units') }} as received_units,
    {{ exact_sum('gains.returned_units') }} as returned_units
from gains
inner join {{ ref('int_sellthrough__timeline') }} as timeline on gains.day_number <= timeline.last_day
group by gains.stock_id, {{ week_number('gains.day_number', 'timeline.week_start_day') }}
