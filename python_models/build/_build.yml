models:
  - name: sellthrough__history_check
    description: One row. It stops a replan if the record shows that the history is out of date.
    config:
      tags: replan

  - name: sellthrough__inputs_handover
    description: One row, if the commands cannot open this warehouse, for what is left for them before the gate.
    config:
      tags: replan

  - name: sellthrough__plan_handover
    description: One row, if the commands cannot open this warehouse, for what is left for them after the plan.
    config:
      tags:
        - replan
        - exports
