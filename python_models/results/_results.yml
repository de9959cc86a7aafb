models:
  - name: sellthrough__uplift
    description: >-
      One row per pair of randomised arms and sale that can be measured. A row with no event is of all finished sales.
