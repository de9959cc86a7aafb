models:
  - name: event_outlook
    description: What the products on sale are expected to do over the event. One row per event and scenario.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_event_outlook
          arguments:
            combination_of_columns: [event_id, scenario]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: scenario
        data_type: string
        description: "`plan`, `ithax` (by cover, with no optimisation) or `no_markdown` (full price)."
      - name: expected_units
        data_type: double
        description: Units sold.
      - name: expected_revenue
        data_type: double
        description: Units times price, net of tax.
      - name: expected_profit
        data_type: double
        description: Units times margin. Null if a cost is missing.
      - name: profit_low
        data_type: double
        description: The low end of profit's 80% range.
      - name: profit_high
        data_type: double
        description: Its high end.
      - name: sell_through
        data_type: double
        description: Units sold as a share of the stock on hand.
      - name: shop_profit
        data_type: double
        description: >-
          The whole catalogue's expected profit over the event, with what products take from each other. Compare
          scenarios by this. Null if a product that is cut has no cost.
      - name: cautious_shop_profit
        data_type: double
        description: The same if products take as much from each other as `demand_model.diversion_high`.
