-- The linter takes a struct's fields for tables. -- noqa: disable=RF01
with listed as (
    select
        arm,
        versus,
        {{ each_of('needs') }} as need
    from {{ ref('sellthrough__uplift') }}
    where event_id is null
)

select
    listed.arm,
    listed.versus,
    listed.need.uplift,
    listed.need.holdout_share,
    listed.need.more_events
from listed
