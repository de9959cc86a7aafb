models:
  - name: sellthrough__programme
    description: One row per pair of randomised arms, over all finished sales.

  - name: sellthrough__uplift
    description: One row per sale that can be measured and pair of randomised arms.
