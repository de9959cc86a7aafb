-- The calendar as the history reads it: to the end of the sales' last week, and with no run that starts after them.
with evidence as (
    {{ all_evidence(ref('int_sellthrough__own_evidence'), ref('int_sellthrough__run_evidence')) }}
),

spans as (
    {{ price_spans('evidence', kept=['seen_day']) }}
)

select spans.*
from spans
inner join {{ ref('int_sellthrough__timeline') }} as timeline on spans.from_day < timeline.last_day + 7
