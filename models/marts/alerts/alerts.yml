models:
  - name: alerts
    description: One row per doubt about this week's inputs, or about a plan that was made from them.
    config:
      tags: replan
    columns:
      - name: alert_id
        data_type: string
        description: What the var `accept_alerts` takes. It changes with the week's products and sales.
        data_tests:
          - unique
          - not_null
      - name: severity
        data_type: string
        description: >-
          `stop`: nothing can be uploaded or published. `hold`: these products keep their published prices, and the
          rest go on. `warn`: the plan is unchanged.
      - name: event_id
        data_type: string
        description: The event whose plan is in doubt. It is null for an alert about the inputs.
      - name: count_products
        data_type: integer
        description: The products in doubt. In a chain, a product counts once for each location.
      - name: message
        data_type: string
        description: The input, the two figures that disagree, and what to check.
      - name: is_accepted
        data_type: boolean
        description: Whether a person has accepted it. It then neither stops the week nor holds a product.
