select * from {{ ref('alerts') }}
where severity = 'stop' and not is_accepted
