models:
  - name: price_response
    description: One row per group and depth, from up to 200 of the group's products in stock.
    columns:
      - name: product_group
        data_type: string
        description: The group.
      - name: depth
        data_type: double
        description: "{{ doc('sellthrough_depth') }}"
      - name: lift
        data_type: double
        description: Demand as a multiple of that at full price.
      - name: elasticity
        data_type: double
        description: The constant price elasticity that would give this lift.
