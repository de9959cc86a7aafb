models:
  - name: sell_through_targets
    description: One row per planned event, department, group or zone that has a `total_sell_through`.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_sell_through_targets
          arguments:
            combination_of_columns: [event_id, department, product_group, price_zone]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: department
        data_type: string
        description: The department that the target names, if any.
      - name: product_group
        data_type: string
        description: The group that it names, if any.
      - name: price_zone
        data_type: string
        description: The zone that it names, if any. All three are null in the event's own target.
      - name: total_sell_through
        data_type: double
        description: The share of the season's units that is to be sold by exit.
      - name: expected_sell_through
        data_type: double
        description: >-
          The share that the paths sell, counting deliveries and all that has sold since the event's first run. Null if
          there is no demand model, or no product under the target.
      - name: cash_cost
        data_type: double
        description: The cash that these products would make beyond the plan's, if the event had no such target at all.
      - name: is_out_of_reach
        data_type: boolean
        description: No prices within the rules meet it, so the plan comes as near as it can.
