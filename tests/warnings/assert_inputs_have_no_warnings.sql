{{ config(severity='warn') }}

select * from {{ ref('input_problems') }}
where severity = 'warning' and {{ 'false' if var('accept_alerts') in ['all', ['all']] else 'true' }}
