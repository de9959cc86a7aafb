models:
  - name: ithax_iterations
    description: One row per event and step of the search.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_ithax_iterations
          arguments:
            combination_of_columns: [event_id, iteration]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: iteration
        data_type: integer
        description: The step, from 1.
      - name: method
        data_type: string
        description: "{{ doc('sellthrough_method') }}"
      - name: stock_value
        data_type: double
        description: "{{ doc('sellthrough_stock_value') }}"
      - name: stock_depth
        data_type: double
        description: "{{ doc('sellthrough_stock_depth') }}"
