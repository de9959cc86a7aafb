-- All that the history takes from the ledger: the runs that the sales reach, and the full prices that it corrects.
with facts as (
    select concat_ws(' ', event_id, start_day, least(end_day, last_day), least(last_price_day, last_day)) as fact
    from {{ ref('int_sellthrough__published_events') }}
    where is_standing and start_day <= last_day

    union all

    select product_id || ' ' || full_price as fact
    from {{ ref('int_sellthrough__catalogue_prices') }}
    where full_price != listed_full_price
)

select
    'the ledger' as input,
    cast(coalesce({{ checksum(['fact']) }}, 0) as string) as version,
    '' as reading,
    (select given.settings from {{ ref('sellthrough__settings') }} as given) as settings
from facts
