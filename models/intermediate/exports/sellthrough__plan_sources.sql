-- What the plan was made from. It is built after the plan, so a build that stops early leaves the old record.
-- depends_on: {{ ref('event_summary') }}
{% for name in input_names() %}
select
    '{{ name }}' as input,
    notes.message as version,
    given.settings
from {{ ref('raw_sellthrough__' ~ name) }} as notes
cross join {{ ref('sellthrough__settings') }} as given
where notes.severity = 'version'
{% if not loop.last %}
union all
{% endif %}
{% endfor %}
