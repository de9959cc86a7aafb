{# More problems than this of one cause become one. #}
{% set listed = 5 %}
{% set next_labels = 'problems.next_' ~ range(1, listed + 1) | join(', problems.next_') %}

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
),

-- A cause is told by the end of its message, less any figures.
causes as (
    select
        problems.*,
        parts.message as file_name,
        nullif(concat_ws(
            ' in ',
            '"' || problems.problem_value || '"',
            'row ' || {{ row_in_file('problems.source_row') }},
            parts.message
        ), '') as label,
        right(translate(problems.message, '0123456789', ''), 40) as cause
    from problems
    left join notes as parts
        on
            parts.severity = 'part'
            and problems.input = parts.input
            and problems.source_row - coalesce({{ row_in_file('problems.source_row') }}, 0) = parts.source_row
),

counted as (
    select
        *,
        row_number() over cause_order as place,
        {% for ahead in range(1, listed + 1) %}
        lead(label, {{ ahead }}) over cause_order as next_{{ ahead }},
        {% endfor %}
        count(*) over (partition by severity, input, problem_column, cause) as count_alike
    from causes
    window cause_order as (
        partition by severity, input, problem_column, cause order by source_row, problem_value, message
    )
)

select
    problems.severity,
    problems.input,
    {{ row_in_file('problems.source_row') }} as {{ adapter.quote('row') }},
    problems.problem_column as {{ adapter.quote('column') }},
    problems.problem_value as value,
    coalesce(problems.file_name, sources.message)
    || coalesce(', row ' || {{ row_in_file('problems.source_row') }}, '')
    || coalesce(', column ' || problems.problem_column, '')
    || coalesce(', value "' || problems.problem_value || '"', '')
    || ': ' || problems.message
    || case
        when problems.count_alike <= {{ listed }} then ''
        else
            ' The same goes for ' || (problems.count_alike - 1) || ' more'
            || coalesce(', such as ' || nullif(concat_ws(', ', {{ next_labels }}), ''), '') || '.'
    end as message
from counted as problems
inner join notes as sources on problems.input = sources.input and sources.severity = 'source'
where problems.count_alike <= {{ listed }} or problems.place = 1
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
