-- What the plan was made from. It is built after the plan, so a build that stops early leaves the old record.
-- depends_on: {{ ref('event_summary') }}
{{ input_versions(input_names()) }}
