models:
  - name: sellthrough__exports
    description: One row per upload file written.
    config:
      tags:
        - replan
        - exports

  - name: sellthrough__history_copies
    description: One row, with what the history was made from. It writes the Parquet copies of those tables.

  - name: sellthrough__plan_copies
    description: One row per Parquet copy of a table of the plan. The data tests come first.
    config:
      tags: [replan, exports]
