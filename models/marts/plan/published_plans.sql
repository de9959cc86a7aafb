select
    {% for name in plan_columns() %}
    {{ name }}{{ ',' if not loop.last }}
    {% endfor %}
from {{ ref('raw_sellthrough__ledger') }}
where record = 'product' and price is not null
