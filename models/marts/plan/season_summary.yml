models:
  - name: season_summary
    description: >-
      For `objective = recovery`, one row per event, scenario, department and group, for the whole season from its first
      run to its products' exits. A null department or group stands for all. Money is net of tax, in the shop's currency.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_season_summary
          arguments:
            combination_of_columns: [event_id, scenario, department, product_group]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: scenario
        data_type: string
        description: "`actual` is what has happened so far. `plan` and `no_further_cut` add the weeks to come. `first_plan` is what was expected of each product when it was first published."
      - name: department
        data_type: string
        description: Null in the total, and for products that have none.
      - name: product_group
        data_type: string
        description: Null in a total.
      - name: units
        data_type: double
        description: Units sold and not returned.
      - name: revenue
        data_type: double
        description: What was paid for them.
      - name: markdown_cost
        data_type: double
        description: Their value at full price, less the revenue. It includes promotions and coupons.
      - name: margin
        data_type: double
        description: The revenue less the cost of those units. Null if a cost is missing.
      - name: leftover_units
        data_type: double
        description: Units left at exit. In `actual`, a product that has not exited counts today's stock.
      - name: sell_through
        data_type: double
        description: The units as a share of the units and the leftovers.
      - name: cash
        data_type: double
        description: The revenue and the salvage of the leftovers, less any `change_cost`. In `actual`, only products that have exited have salvage.
      - name: cash_low
        data_type: double
        description: The low end of its 80% range, for `plan` alone.
      - name: cash_high
        data_type: double
        description: The high end of its 80% range, for `plan` alone.
      - name: margin_low
        data_type: double
        description: The low end of its 80% range, for `plan` alone.
      - name: margin_high
        data_type: double
        description: The high end of its 80% range, for `plan` alone.
      - name: markdown_cost_low
        data_type: double
        description: The low end of its 80% range, for `plan` alone.
      - name: markdown_cost_high
        data_type: double
        description: The high end of its 80% range, for `plan` alone.
      - name: leftover_units_low
        data_type: double
        description: The low end of its 80% range, for `plan` alone.
      - name: leftover_units_high
        data_type: double
        description: The high end of its 80% range, for `plan` alone.
      - name: sell_through_low
        data_type: double
        description: The low end of its 80% range, for `plan` alone.
      - name: sell_through_high
        data_type: double
        description: The high end of its 80% range, for `plan` alone.
      - name: units_so_far
        data_type: double
        description: Units sold up to the end of the sales. In `first_plan`, those that it expected by then.
      - name: exit_date
        data_type: date
        description: The last of the products' exits.
      - name: is_over
        data_type: boolean
        description: Whether the sales have reached that day.
