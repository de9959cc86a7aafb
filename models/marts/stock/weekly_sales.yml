models:
  - name: weekly_sales
    description: One row per product and whole week that has a line of sales.
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_weekly_sales
          arguments:
            combination_of_columns: [product_id, location_id, week]
    columns:
      - name: product_id
        data_type: string
        description: "{{ doc('sellthrough_product_id') }}"
      - name: location_id
        data_type: string
        description: "{{ doc('sellthrough_location_id') }}"
      - name: week
        data_type: date
        description: "{{ doc('sellthrough_week') }}"
        data_tests:
          - not_null
      - name: units_sold
        data_type: double
        description: Units, net of that week's returns and never below 0.
      - name: selling_price
        data_type: double
        description: The mean price paid. Null if none was given.
      - name: full_price
        data_type: double
        description: The price with no markdown in that week.
      - name: depth
        data_type: double
        description: "{{ doc('sellthrough_depth') }}"
      - name: opening_stock
        data_type: double
        description: Units on hand when the week began, if given. Of daily counts, it is the highest.
