models:
  - name: horizon_scores
    description: >-
      Accuracy of forecasts made at the start of each fold. One row per number of weeks ahead, up to 26.
    columns:
      - name: weeks_ahead
        data_type: integer
        description: 1 is the week after the recorded sales.
        data_tests:
          - unique
      - name: wape
        data_type: double
        description: "{{ doc('sellthrough_wape') }}"
      - name: bias
        data_type: double
        description: "{{ doc('sellthrough_bias') }}"
      - name: naive_wape
        data_type: double
        description: WAPE with the last week known as the forecast.
      - name: observations
        data_type: bigint
        description: "{{ doc('sellthrough_observations') }}"
