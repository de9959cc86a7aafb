models:
  - name: online_scores
    description: The published forecasts against what sold. One row per finished run, group and depth.
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_online_scores
          arguments:
            combination_of_columns: [event_id, start_date, product_group, depth]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: product_group
        data_type: string
        description: Its group.
      - name: depth
        data_type: double
        description: The published depth.
      - name: observations
        data_type: bigint
        description: Products.
      - name: units_sold
        data_type: double
        description: "{{ doc('sellthrough_units_sold') }}"
      - name: wape
        data_type: double
        description: WAPE of the median forecast over the whole event.
      - name: bias
        data_type: double
        description: Expected units over units sold, minus 1.
      - name: offline_wape
        data_type: double
        description: The cell's WAPE in the folds when the event was published.
      - name: offline_bias
        data_type: double
        description: Its bias then.
      - name: price_charged_share
        data_type: double
        description: Of the products that sold, the share at the published price.
      - name: start_date
        data_type: date
        description: "{{ doc('sellthrough_start_date') }}"
