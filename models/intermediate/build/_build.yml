models:
  - name: sellthrough__build_record
    description: One row each time a build finishes the plan or its tests, with what they were made from.

  - name: sellthrough__plan_checksum
    description: >-
      One row, with a checksum of the plan and the calendar as they are now. A build records here that they have passed
      their tests.
    config:
      tags: replan
