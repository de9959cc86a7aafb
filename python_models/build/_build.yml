models:
  - name: sellthrough__history_check
    description: One row. It stops a replan if the record shows that the history is out of date.
    config:
      tags: replan
