with notes as (
    {% for name in input_names() %}
    select
        severity,
        '{{ name }}' as input,
        source_row,
        problem_column,
        problem_value,
        message
    from {{ ref('raw_sellthrough__' ~ name) }}
    where severity is not null
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

problems as (
    select * from notes
    where severity in ('error', 'warning')
    {% for subject in [
        'catalogue', 'sales', 'grain', 'market', 'location', 'last_week', 'price', 'price_variation', 'record',
        'event', 'lever', 'request', 'review'
    ] %}
    union all
    select * from {{ ref('int_sellthrough__' ~ subject ~ '_problems') }}
    {% endfor %}
)

select
    problems.severity,
    problems.input,
    problems.source_row as {{ adapter.quote('row') }},
    problems.problem_column as {{ adapter.quote('column') }},
    problems.problem_value as value,
    sources.message
    || coalesce(', row ' || problems.source_row, '')
    || coalesce(', column ' || problems.problem_column, '')
    || coalesce(', value "' || problems.problem_value || '"', '')
    || ': ' || problems.message as message
from problems
inner join notes as sources on problems.input = sources.input and sources.severity = 'source'
{% for name in ['folder_warning', 'host_warning'] %}

union all

select
    'warning' as severity,
    'vars' as input,
    null as {{ adapter.quote('row') }},
    null as {{ adapter.quote('column') }},
    null as value,
    {{ name }} as message
from {{ ref('sellthrough__settings') }}
where {{ name }} is not null
{% endfor %}
