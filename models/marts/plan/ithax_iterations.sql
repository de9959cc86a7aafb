with steps as (
    select
        event_id,
        {{ each_of('steps') }} as step
    from {{ ref('sellthrough__searches') }}
)

select
    steps.event_id,
    steps.step.iteration,
    steps.step.method,
    steps.step.stock_value,
    steps.step.stock_depth
from steps
