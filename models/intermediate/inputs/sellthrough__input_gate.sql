{{ config(pre_hook="{{ sellthrough.stop_on_input_errors(ref('input_problems')) }}") }}

-- Everything that trains or plans comes after this model, which fails while an input holds an error.
-- depends_on: {{ ref('sellthrough__problem_copy') }}, {{ ref('sellthrough__inputs_handover') }}
select count(*) as count_warnings from {{ ref('input_problems') }}
