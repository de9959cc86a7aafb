-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
with listed as (
    select {{ each_of('importances') }} as entry from {{ ref('sellthrough__model_summary') }}
),

importances as (
    select entry.* from listed
)

select
    part,
    feature,
    importance
from importances
