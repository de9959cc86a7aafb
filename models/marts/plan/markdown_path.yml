models:
  - name: markdown_path
    description: >-
      For `objective = recovery`, one row per event, product and week up to its exit. Only the first step is a
      plan. A product that waits for its cut has a path too.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_markdown_path
          arguments:
            combination_of_columns: [event_id, product_id, location_id, week]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
        data_tests:
          - relationships:
              name: markdown_path_event_id_is_in_event_summary
              arguments:
                to: ref('event_summary')
                field: event_id
      - name: product_id
        data_type: string
        description: "{{ doc('sellthrough_product_id') }}"
      - name: week
        data_type: date
        description: "{{ doc('sellthrough_week') }}"
      - name: depth
        data_type: double
        description: The discount that week. It never falls.
      - name: price
        data_type: double
        description: The price that week.
      - name: expected_units
        data_type: double
        description: Mean units sold that week, before returns.
      - name: stock_left
        data_type: double
        description: Mean stock at its end, with deliveries and returned units on the shelf.
      - name: expected_cash
        data_type: double
        description: Sales net of tax, returns and `change_cost`, with salvage in the last week.
      - name: is_last_week
        data_type: boolean
        description: Whether the product exits in this week.
      - name: location_id
        data_type: string
        description: "{{ doc('sellthrough_location_id') }}"
      - name: price_paid
        data_type: double
        description: The mean price that its customers pay, after the week's promotions.
