-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
-- A gate that finds an error fails, so that this model is skipped. It then writes these rows itself.
with listed as (
    select {{ each_of('problems') }} as problem from {{ ref('sellthrough__plan_gate') }}
)

select
    {% for name in ['severity', 'input', 'row', 'column', 'value'] %}
    listed.problem.{{ adapter.quote(name) }},
    {% endfor %}
    listed.problem.message
from listed
