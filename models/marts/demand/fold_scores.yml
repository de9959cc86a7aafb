models:
  - name: fold_scores
    description: One row per fold.
    columns:
      - name: fold
        data_type: integer
        description: "{{ doc('sellthrough_fold') }}"
        data_tests:
          - unique
      - name: train_end
        data_type: date
        description: The last week that the fold's model was trained on.
      - name: wape
        data_type: double
        description: "{{ doc('sellthrough_wape') }}"
      - name: bias
        data_type: double
        description: "{{ doc('sellthrough_bias') }}"
      - name: naive_wape
        data_type: double
        description: WAPE with last week's units as the forecast.
      - name: observations
        data_type: bigint
        description: "{{ doc('sellthrough_observations') }}"

unit_tests:
  - name: scores_are_sums_over_raw_units
    model: fold_scores
    given:
      - input: ref('fold_forecasts')
        format: csv
        rows: |
          fold,units_sold,forecast_units,expected_units,naive_units
          1,12,9,15,4
          1,4,5,5,4
      - input: ref('sellthrough__demand_models')
        rows:
          - fold: 1
            train_end: 0
      - input: ref('int_sellthrough__weeks')
        rows:
          - week_number: 0
    expect:
      rows:
        - wape: 0.25
          bias: 0.25
          naive_wape: 0.5
