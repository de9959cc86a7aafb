{{ config(materialized='view') }}

{{ input_versions(['products', 'sales']) }}
union all
select * from {{ ref('int_sellthrough__ledger_version') }}
