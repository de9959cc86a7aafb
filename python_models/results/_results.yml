models:
  - name: sellthrough__uplift
    description: One row per finished run and pair of randomised arms.
