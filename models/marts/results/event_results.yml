models:
  - name: event_results
    description: One row per finished run and product, including those that sold nothing.
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_event_results
          arguments:
            combination_of_columns: [event_id, start_date, product_id, location_id]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: product_id
        data_type: string
        description: "{{ doc('sellthrough_product_id') }}"
      - name: product_group
        data_type: string
        description: Its group.
      - name: arm
        data_type: string
        description: Its arm in the plan. Null if it was not on sale.
      - name: catalogue_arm
        data_type: string
        description: "With `manual_share` or an empty target: `manual`, `optimized` or `holdout`."
      - name: depth
        data_type: double
        description: The published depth.
      - name: price
        data_type: double
        description: The published price.
      - name: price_charged
        data_type: double
        description: The mean price paid. Null if nothing sold.
      - name: was_price_charged
        data_type: boolean
        description: Whether the shelf showed the published price. Where the sales give no `shelf_price`, coupons of up to 10% are allowed for.
      - name: expected_units
        data_type: double
        description: The published forecast. Null if the run was cut short.
      - name: units_sold
        data_type: double
        description: "{{ doc('sellthrough_units_sold') }}"
      - name: revenue
        data_type: double
        description: Net of tax.
      - name: profit
        data_type: double
        description: Revenue less the cost known when it was published.
      - name: start_date
        data_type: date
        description: "{{ doc('sellthrough_start_date') }}"
      - name: location_id
        data_type: string
        description: "{{ doc('sellthrough_location_id') }}"
      - name: price_zone
        data_type: string
        description: "{{ doc('sellthrough_price_zone') }}"
