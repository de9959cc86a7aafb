models:
  - name: demand_curves
    description: One row per event, product on sale and depth (0 and the ladder). Empty with no model.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_demand_curves
          arguments:
            combination_of_columns: [event_id, product_id, location_id, depth]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: product_id
        data_type: string
        description: "{{ doc('sellthrough_product_id') }}"
      - name: depth
        data_type: double
        description: "{{ doc('sellthrough_depth') }}"
      - name: expected_units
        data_type: double
        description: Mean units in the event's first week, capped by stock.
      - name: location_id
        data_type: string
        description: "{{ doc('sellthrough_location_id') }}"
