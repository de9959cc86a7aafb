models:
  - name: sellthrough__history_check
    description: >-
      One row per alert about the inputs, as the vars now accept it. It stops a replan whose history is out of date.
    config:
      tags: replan

  - name: sellthrough__history_gate
    config:
      pre_hook: "{{ sellthrough.stop_a_retry_with_other_vars() }}"
    description: >-
      One row, which lists the warnings about the history's inputs. It stops the build on an error in any input.

  - name: sellthrough__plan_gate
    description: >-
      One row, which lists every input problem and says what the plan is made from. It stops the build on an error.
    config:
      tags: replan
      pre_hook: "{{ sellthrough.stop_a_retry_with_other_vars() }}"
