-- The copy comes first, so that BI can show why the build stopped.
-- depends_on: {{ ref('sellthrough__alert_copy') }}
select * from {{ ref('alerts') }}
where severity = 'stop' and not is_accepted
