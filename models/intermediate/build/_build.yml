models:
  - name: int_sellthrough__build_state
    description: One row, with the vars and the inputs as they were last read.
    config:
      tags: replan

  - name: sellthrough__build_record
    description: >-
      One row each time a build finishes the history, the plan or the tests, with what they were made from.
    config:
      tags: replan

  - name: sellthrough__history_built
    description: One row, for the record. It comes after all that a replan leaves alone.

  - name: sellthrough__plan_built
    description: One row, for the record. It comes after the plan.
    config:
      tags: replan

  - name: sellthrough__plan_checksum
    description: One row, with a checksum of the plan and the calendar as they are now.
    config:
      tags: replan

  - name: sellthrough__plan_tested
    description: One row, for the record, if this build has run every test of the plan. Otherwise none.
    config:
      tags: replan
