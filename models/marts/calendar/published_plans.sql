select {{ plan_columns() | join(', ') }}
from {{ ref('raw_sellthrough__ledger_products') }}
where
    price is not null
    and arm is not null
    and run_number in (
        select runs.run_number from {{ ref('int_sellthrough__published_events') }} as runs
        where runs.is_current
    )
