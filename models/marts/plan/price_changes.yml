models:
  - name: price_changes
    description: >-
      One row per event and product that is on sale or comes off it, with its price before the run and in it.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_price_changes
          arguments:
            combination_of_columns: [event_id, product_id, location_id]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: product_id
        data_type: string
        description: "{{ doc('sellthrough_product_id') }}"
      - name: location_id
        data_type: string
        description: "{{ doc('sellthrough_location_id') }}"
      - name: style_id
        data_type: string
        description: "{{ doc('sellthrough_style_id') }}"
      - name: previous_price
        data_type: double
        description: Its price on the day before the run starts.
      - name: price
        data_type: double
        description: Its price from the start.
      - name: change
        data_type: string
        description: "`new_cut`, `deeper_cut`, `unchanged`, `rise`, or `ended` where a markdown of this event stops."
      - name: foreseen_price
        data_type: double
        description: The price that the last published run's path had for this week. Null if it had no path.
      - name: change_value
        data_type: double
        description: What the change takes off the stock on hand, in the shop's currency. Below 0 where the price goes up.
      - name: product_name
        data_type: string
        description: "{{ doc('sellthrough_product_name') }}"
      - name: department
        data_type: string
        description: "{{ doc('sellthrough_department') }}"
      - name: product_group
        data_type: string
        description: "{{ doc('sellthrough_product_group') }}"
      - name: price_zone
        data_type: string
        description: "{{ doc('sellthrough_price_zone') }}"
      - name: currency
        data_type: string
        description: "{{ doc('sellthrough_currency') }}"
      - name: full_price
        data_type: double
        description: "{{ doc('sellthrough_full_price') }}"
      - name: stock_units
        data_type: double
        description: "{{ doc('sellthrough_stock_units') }}"
      - name: held_by
        data_type: string
        description: "{{ doc('sellthrough_held_by') }}"
      - name: is_below_cost
        data_type: boolean
        description: Whether the price, net of tax, is below the unit cost.
      - name: review
        data_type: string
        description: "`rejected` or `typed`, where a reviewer has decided on its style, or `set_aside` for a typed price that no longer applies."
      - name: review_until_date
        data_type: date
        description: The last day on which a run that starts is bound by that decision.
      - name: reason
        data_type: string
        description: "{{ doc('sellthrough_reason') }}"
