models:
  - name: ithax_bands
    description: >-
      Ithax's final bands. One row per event and depth; prices set by request or held by a rule are not counted.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_ithax_bands
          arguments:
            combination_of_columns: [event_id, depth]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: depth
        data_type: double
        description: "{{ doc('sellthrough_depth') }}"
      - name: min_cover
        data_type: double
        description: The lowest cover at this depth.
      - name: max_cover
        data_type: double
        description: The highest cover at this depth.
      - name: count_products
        data_type: bigint
        description: "{{ doc('sellthrough_count_products') }}"
      - name: stock_value
        data_type: double
        description: "{{ doc('sellthrough_stock_value') }}"
