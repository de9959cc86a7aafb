models:
  - name: group_summary
    description: One row per event and group that is on sale, and per department, group or zone that has a target.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_group_summary
          arguments:
            combination_of_columns: [event_id, product_group, price_zone, department]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: product_group
        data_type: string
        description: "{{ doc('sellthrough_product_group') }}"
      - name: count_products
        data_type: bigint
        description: "{{ doc('sellthrough_count_products') }}"
      - name: stock_value_target
        data_type: double
        description: "{{ doc('sellthrough_stock_value_target') }}"
      - name: stock_value
        data_type: double
        description: "{{ doc('sellthrough_stock_value') }}"
      - name: stock_depth_target
        data_type: double
        description: "{{ doc('sellthrough_stock_depth_target') }}"
      - name: stock_depth
        data_type: double
        description: "{{ doc('sellthrough_stock_depth') }}"
      - name: price_zone
        data_type: string
        description: The zone that the row's target names, if it names one. The group is null in a target for a whole zone.
      - name: department
        data_type: string
        description: The department that the row's target names, if it names one.
