-- What the history was built from. It comes after all of it, so a build that stops early leaves the old record.
-- depends_on: {{ ref('sellthrough__model_copies') }}, {{ ref('sellthrough__result_copies') }}
-- depends_on: {{ ref('int_sellthrough__depth_errors') }}, {{ ref('raw_sellthrough__shopify_listing') }}
-- depends_on: {{ ref('int_sellthrough__stock_position') }}
{{ input_versions(['products', 'sales']) }}
union all
select * from {{ ref('int_sellthrough__ledger_version') }}
