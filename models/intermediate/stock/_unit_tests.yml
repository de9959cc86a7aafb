unit_tests:
  - name: cover_and_stock_value_follow_table_6_and_span_a_style
    model: int_sellthrough__stock_position
    overrides:
      vars:
        cover_weeks: 1
    given:
      - input: ref('int_sellthrough__catalogue')
        format: csv
        rows: |
          stock_id,item_id,full_price,stock_units,exchange_rate
          A,A,7,100,1
          B,B,12,100,1
          C,C,8,100,1
          D,D,10,100,1
          small,style,1,90,1
          large,style,1,0,1
      - {input: ref('int_sellthrough__orders'), rows: []}
      - input: ref('int_sellthrough__recent_sales')
        format: csv
        rows: |
          stock_id,units,weeks_on_shelf
          A,10,1
          B,5,1
          C,20,1
          D,50,1
          small,1,1
          large,2,1
    expect:
      format: csv
      rows: |
        stock_id,cover,stock_value
        A,10,700
        B,20,1200
        C,5,800
        D,2,1000
        small,30,90
        large,30,0

  - name: cover_counts_the_weeks_on_the_shelf_and_no_returns
    model: int_sellthrough__recent_sales
    overrides:
      vars:
        cover_weeks: 4
    given:
      - input: ref('int_sellthrough__timeline')
        rows:
          - first_day: 0
            last_day: 41
            is_weekly: true
      - input: ref('int_sellthrough__catalogue')
        format: csv
        rows: |
          stock_id,item_id,stock_units,launch_date
          launched,1,300,1970-02-09
          first_sold,2,300,
          slow,3,300,1970-01-05
          restocked,4,300,
          returned,5,400,
          net_returns,6,300,
      - {input: ref('stg_sellthrough__promotion_days'), rows: []}
      - input: ref('stg_sellthrough__sales')
        format: csv
        rows: |
          stock_id,day_number,units_sold,opening_stock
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
        stock_id,units,weeks_on_shelf
        launched,20,1
        first_sold,20,1
        slow,20,4
        restocked,20,2
        returned,40,4
        net_returns,50,5
