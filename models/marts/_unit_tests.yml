unit_tests:
  - name: cover_and_stock_value_follow_table_6_and_span_a_style
    model: int_sellthrough__stock_position
    overrides:
      vars: {cover_weeks: 1}
    given:
      - input: ref('int_sellthrough__calendar')
        rows: [{first_day: 0, last_day: 13}]
      - input: ref('int_sellthrough__catalogue')
        format: csv
        rows: |
          product_id,item_id,full_price,stock_units
          A,A,7,100
          B,B,12,100
          C,C,8,100
          D,D,10,100
          small,style,1,90
          large,style,1,0
      - input: ref('stg_sellthrough__sales')
        format: csv
        rows: |
          product_id,day_number,units_sold
          A,0,99
          A,7,10
          B,7,5
          C,7,20
          D,7,50
          small,7,1
          large,7,2
    expect:
      format: csv
      rows: |
        product_id,cover,stock_value
        A,10,700
        B,20,1200
        C,5,800
        D,2,1000
        small,30,90
        large,30,0

  - name: cover_counts_the_weeks_on_the_shelf_and_no_returns
    model: int_sellthrough__stock_position
    overrides:
      vars: {cover_weeks: 4}
    given:
      - input: ref('int_sellthrough__calendar')
        rows: [{first_day: 0, last_day: 41, is_weekly: true}]
      - input: ref('int_sellthrough__catalogue')
        format: csv
        rows: |
          product_id,item_id,stock_units,launch_date
          launched,1,300,1970-02-09
          first_sold,2,300,
          slow,3,300,1970-01-05
          restocked,4,300,
          returned,5,400,
          net_returns,6,300,
      - input: ref('stg_sellthrough__sales')
        format: csv
        rows: |
          product_id,day_number,units_sold,opening_stock
          launched,35,20,
          first_sold,35,20,
          slow,35,20,
          restocked,0,1,1
          restocked,14,0,0
          restocked,21,0,0
          restocked,35,20,320
          returned,0,10,
          returned,35,40,
          returned,35,-40,
          net_returns,0,50,
          net_returns,35,-2,
    expect:
      format: csv
      rows: |
        product_id,cover
        launched,15
        first_sold,15
        slow,60
        restocked,30
        returned,40
        net_returns,30

  - name: stock_value_and_depth_follow_table_6
    model: event_summary
    given:
      - input: ref('int_sellthrough__events')
        rows: [{event_id: paper, stock_value_target: 3600, is_past: false}]
      - input: ref('markdown_plan')
        format: csv
        rows: |
          event_id,full_price,stock_units,price
          paper,7,100,4.9
          paper,12,100,6
          paper,8,100,7.2
      - {input: ref('sellthrough__selection'), rows: []}
      - {input: ref('sellthrough__prices'), rows: []}
      - {input: ref('markdown_path'), rows: []}
      - {input: ref('horizon_scores'), rows: []}
      - {input: ref('raw_sellthrough__shopify_listing'), rows: []}
      - {input: ref('sellthrough__settings'), rows: [{currency: EUR}]}
      - {input: ref('left_out_products'), rows: []}
    expect:
      # 1 - 1810 / 2700, the paper's 33%
      rows: [{stock_value: 2700, stock_depth: "0.3296296296296296", f1: 0.25}]

  - name: scores_are_sums_over_raw_units
    model: fold_scores
    given:
      - input: ref('fold_forecasts')
        format: csv
        rows: |
          fold,units_sold,forecast_units,expected_units,naive_units
          1,12,9,15,4
          1,4,5,5,4
      - input: ref('sellthrough__demand_models')
        rows: [{fold: 1, train_end: 0}]
      - input: ref('int_sellthrough__weeks')
        rows: [{week_number: 0}]
    expect:
      rows: [{wape: 0.25, bias: 0.25, naive_wape: 0.5}]

  - name: feasibility_follows_table_2_and_needs_observations
    model: feasible_region
    overrides:
      vars: {wape_threshold: 0.55, min_observations: 20}
    given:
      - input: ref('int_sellthrough__stock_position')
        rows: [{product_group: C}]
      - input: ref('int_sellthrough__event_bands')
        rows: [{depth: 0.2}, {depth: 0.3}, {depth: 0.6}, {depth: 0.7}, {depth: 0.9}]
      - {input: ref('sellthrough__win_chances'), rows: []}
      - input: ref('int_sellthrough__cell_errors')
        format: csv
        rows: |
          product_group,depth,observations,units_sold,absolute_error
          C,0.2,50,1000,397
          C,0.3,19,1000,474
          C,0.6,50,1000,540
          C,0.7,50,1000,566
    expect:
      format: csv
      rows: |
        depth,observations,is_feasible
        0.2,50,true
        0.3,19,false
        0.6,50,true
        0.7,50,false
        0.9,0,false
