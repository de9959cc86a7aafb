models:
  - name: sellthrough__input_checks
    description: >-
      One row, with the list of what the checks of the inputs have found, and that of the products as they are believed.

  - name: sellthrough__plan_checks
    description: One row per alert. It writes their Parquet copy, before the test that they may fail.
    config:
      tags: replan
