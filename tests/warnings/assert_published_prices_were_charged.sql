{{ config(severity='warn') }}

select
    event_id,
    start_date,
    count(case when not was_price_charged then 1 end) as count_at_other_prices
from {{ ref('event_results') }}
group by event_id, start_date
having count(case when not was_price_charged then 1 end) > 0.1 * count(was_price_charged)
