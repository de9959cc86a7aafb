models:
  - name: event_frontier
    description: >-
      One row per event and pair of targets that it could reach, with what its products on sale would do over the
      event's weeks. Without a demand model there is only the plan's own.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_event_frontier
          arguments:
            combination_of_columns: [event_id, stock_value, stock_depth, is_plan]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: stock_value
        data_type: double
        description: The stock value on sale, after any `manual_share` has been taken off the target.
      - name: stock_depth
        data_type: double
        description: "{{ doc('sellthrough_stock_depth') }}"
      - name: expected_units
        data_type: double
        description: Units sold.
      - name: expected_revenue
        data_type: double
        description: Units times price, net of tax.
      - name: expected_profit
        data_type: double
        description: Units times margin. Null if a cost is missing.
      - name: sell_through
        data_type: double
        description: Units sold as a share of the stock on sale.
      - name: shop_profit
        data_type: double
        description: The whole catalogue's expected profit. Compare points by this, since more on sale always adds to the others.
      - name: is_plan
        data_type: boolean
        description: Whether this is the plan's own point.
      - name: season_cash
        data_type: double
        description: For a clearance, the whole season's cash if this run meets these targets and later ones are free. Compare its points by this.
