models:
  - name: event_summary
    description: One row per event, with its targets beside what the plan's rows achieve.
    config:
      tags: replan
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
        data_tests:
          - unique
          - not_null
      - name: start_date
        data_type: date
        description: "{{ doc('sellthrough_start_date') }}"
      - name: weeks
        data_type: integer
        description: "{{ doc('sellthrough_weeks') }}"
      - name: objective
        data_type: string
        description: What the optimiser maximises.
      - name: keep_stock_depth
        data_type: boolean
        description: Whether the final plan is held on the depth target.
      - name: status
        data_type: string
        description: "`on_target`, `unreachable` or `past`."
      - name: message
        data_type: string
        description: What can be reached if the targets cannot, and what the demand model lacks.
      - name: count_products
        data_type: bigint
        description: "{{ doc('sellthrough_count_products') }}"
      - name: stock_value_target
        data_type: double
        description: "{{ doc('sellthrough_stock_value_target') }}"
      - name: stock_value
        data_type: double
        description: "{{ doc('sellthrough_stock_value') }}"
      - name: stock_depth_target
        data_type: double
        description: "{{ doc('sellthrough_stock_depth_target') }}"
      - name: ithax_stock_depth
        data_type: double
        description: The stock depth at Ithax's prices. Null if a target is empty, as Ithax's selection is then another.
      - name: stock_depth
        data_type: double
        description: "{{ doc('sellthrough_stock_depth') }}"
      - name: f1
        data_type: double
        description: The relative error in stock value (equation 5).
      - name: f2
        data_type: double
        description: The final plan's absolute error in stock depth (equation 6).
      - name: iterations
        data_type: integer
        description: Iterations of the published search.
      - name: method
        data_type: string
        description: "{{ doc('sellthrough_method') }}"
      - name: expected_discount
        data_type: double
        description: The discount expected to be given away; what `markdown_budget` caps.
      - name: detectable_uplift
        data_type: double
        description: >-
          The smallest uplift that its holdout detects, at 5% significance and 80% power. Null if none.
      - name: manual_stock_value
        data_type: double
        description: The part of the stock value target that `manual_share` leaves to the team.
      - name: override_cost
        data_type: double
        description: The profit that optimising the overridden products too would add.
      - name: expected_cash
        data_type: double
        description: For `recovery`, the cash expected up to the exit dates, with salvage.
      - name: exit_sell_through
        data_type: double
        description: For `recovery`, the share of stock expected to sell by then.
      - name: horizon_wape
        data_type: double
        description: The mean of `horizon_scores.wape` over the event's weeks.
      - name: is_permanent
        data_type: boolean
        description: Whether its prices stay until the stock or the product is gone.
      - name: is_overshot
        data_type: boolean
        description: Whether markdowns that earlier runs left in place take it past a target.
      - name: holdout_by
        data_type: string
        description: How its holdout was drawn. Never `auto`, but what that came to.

unit_tests:
  - name: stock_value_and_depth_follow_table_6
    model: event_summary
    given:
      - input: ref('int_sellthrough__events')
        rows:
          - event_id: paper
            stock_value_target: 3600
            is_past: false
      - input: ref('markdown_plan')
        format: csv
        rows: |
          event_id,full_price,stock_units,price,exchange_rate
          paper,7,100,4.9,1
          paper,12,100,6,1
          paper,8,100,7.2,1
      - input: ref('sellthrough__searches')
        format: sql
        rows: select '' as event_id, '' as status, '' as method, 0 as iterations, false as is_overshot, '' as holdout_by
      - input: ref('sellthrough__prices')
        format: sql
        rows: select '' as event_id, 0e0 as detectable_uplift, 0e0 as override_cost
      - input: ref('int_sellthrough__path_totals')
        rows: []
      - input: ref('horizon_scores')
        rows: []
      - input: ref('sellthrough__event_messages')
        rows: []
    expect:
      rows:
        - stock_value: 2700
          stock_depth: '0.3296296296296296'
          f1: 0.25
