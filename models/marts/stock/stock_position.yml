models:
  - name: stock_position
    description: One row per product, with its stock and cover after the recorded sales.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_stock_position
          arguments:
            combination_of_columns: [product_id, location_id]
    columns:
      - name: product_id
        data_type: string
        description: "{{ doc('sellthrough_product_id') }}"
        data_tests:
          - not_null
      - name: location_id
        data_type: string
        description: "{{ doc('sellthrough_location_id') }}"
      - name: product_name
        data_type: string
        description: "{{ doc('sellthrough_product_name') }}"
      - name: product_group
        data_type: string
        description: "{{ doc('sellthrough_product_group') }}"
      - name: style_id
        data_type: string
        description: "{{ doc('sellthrough_style_id') }}"
      - name: full_price
        data_type: double
        description: "{{ doc('sellthrough_full_price') }}"
      - name: current_price
        data_type: double
        description: The calendar's price on the last day of the sales.
      - name: stock_units
        data_type: double
        description: "{{ doc('sellthrough_stock_units') }}"
      - name: stock_value
        data_type: double
        description: "{{ doc('sellthrough_stock_value') }}"
      - name: weekly_units
        data_type: double
        description: The recent rate of sale, over the days on the shelf. By default it is as if at full price.
      - name: cover
        data_type: double
        description: "{{ doc('sellthrough_cover') }}"
      - name: price_zone
        data_type: string
        description: "{{ doc('sellthrough_price_zone') }}"
      - name: return_rate
        data_type: double
        description: The share of the units sold that a season's plan expects back. It is the product's own, or else
          that of the var return_rate.
      - name: department
        data_type: string
        description: "{{ doc('sellthrough_department') }}"
