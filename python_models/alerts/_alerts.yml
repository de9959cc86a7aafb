models:
  - name: sellthrough__alert_copy
    description: One row, for the Parquet copy of the alerts. It is written before the test that they may fail.
    config:
      tags: replan

  - name: sellthrough__input_checks
    description: One row, with the list of the alerts about the inputs, and that of the products as they are believed.
    config:
      tags: replan

  - name: sellthrough__plan_checks
    description: One row per alert about a plan.
    config:
      tags: replan
