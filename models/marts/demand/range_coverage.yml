models:
  - name: range_coverage
    description: How often the 80% ranges held on weeks that the model had not seen. One row per kind of range.
    columns:
      - name: quantity
        data_type: string
        description: "`product_units`, or `event_profit`: a past week's marked-down products."
        data_tests:
          - unique
      - name: coverage
        data_type: double
        description: The share that fell inside the range.
      - name: observations
        data_type: bigint
        description: The ranges checked.
