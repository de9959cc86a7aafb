-- This reads a model that nothing depends on, so its failure skips no other event's plan.
select * from {{ ref('unreachable_events') }}
