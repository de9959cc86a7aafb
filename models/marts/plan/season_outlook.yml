models:
  - name: season_outlook
    description: >-
      For `objective = recovery`, one row per event, scenario and week, over the products that have a path.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_season_outlook
          arguments:
            combination_of_columns: [event_id, scenario, week]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: scenario
        data_type: string
        description: "`plan`, `no_further_cut`, or `actual` for the weeks since the event's first published run."
      - name: week
        data_type: date
        description: "{{ doc('sellthrough_week') }}"
      - name: units
        data_type: double
        description: Units sold that week.
      - name: stock_left
        data_type: double
        description: Units unsold at its end, with those of products that have exited. Past stock is the ledger's, or else is run backwards.
      - name: average_price
        data_type: double
        description: The mean price of the units sold.
      - name: depth
        data_type: double
        description: Their mean discount.
