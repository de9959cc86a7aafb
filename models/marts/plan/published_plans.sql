select {{ plan_columns() | join(', ') }}
from {{ ref('raw_sellthrough__ledger') }}
where record = 'product' and price is not null
