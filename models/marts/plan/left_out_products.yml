models:
  - name: left_out_products
    description: One row per planned event and product that is not on sale in it.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_left_out_products
          arguments:
            combination_of_columns: [event_id, product_id, location_id]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: product_id
        data_type: string
        description: "{{ doc('sellthrough_product_id') }}"
      - name: product_group
        data_type: string
        description: "{{ doc('sellthrough_product_group') }}"
      - name: stock_value
        data_type: double
        description: "{{ doc('sellthrough_stock_value') }}"
      - name: cover
        data_type: double
        description: "{{ doc('sellthrough_cover') }}"
      - name: reason
        data_type: string
        description: A code from docs/outputs.md, such as `excluded` or `not_needed`.
      - name: explanation
        data_type: string
        description: In words and figures, for a product that an event with an empty target has weighed and left off sale.
      - name: location_id
        data_type: string
        description: "{{ doc('sellthrough_location_id') }}"
      - name: price_zone
        data_type: string
        description: "{{ doc('sellthrough_price_zone') }}"
      - name: department
        data_type: string
        description: "{{ doc('sellthrough_department') }}"
