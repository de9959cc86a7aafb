models:
  - name: promotion_effects
    description: One row per row of the input `promotions`, with what it is taken to do to demand.
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_promotion_effects
          arguments:
            combination_of_columns: [start_date, product_group]
    columns:
      - name: promotion_id
        data_type: string
        description: As given.
      - name: start_date
        data_type: date
        description: Its first day.
      - name: end_date
        data_type: date
        description: Its last day.
      - name: product_group
        data_type: string
        description: The group that it is on, or null for all.
      - name: depth
        data_type: double
        description: The share that it takes off at the checkout.
      - name: on_markdowns
        data_type: string
        description: "`stacks`, `best_price` or `excluded`."
      - name: traffic
        data_type: double
        description: The visitors on its days, as a multiple of the usual.
      - name: traffic_source
        data_type: string
        description: "`given`, `its own sales`, offers with the `same id` or the `same dates` in an earlier year, all `past offers`, or `assumed`."
      - name: strength
        data_type: double
        description: Its log lift, as a multiple of that of a markdown to the same price.
