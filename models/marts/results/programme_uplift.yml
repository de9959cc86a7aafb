models:
  - name: programme_uplift
    description: One row per pair of randomised arms, over all finished sales. It may be read after every one of them.
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_programme_uplift
          arguments:
            combination_of_columns: [arm, versus]
    columns:
      - name: arm
        data_type: string
        description: "`optimized` or `holdout` (priced by cover alone)."
      - name: versus
        data_type: string
        description: "`holdout` or `manual`."
      - name: metric
        data_type: string
        description: "`profit`, `cash` or `cash and profit`; `revenue` if no sale was judged on anything else."
      - name: events
        data_type: bigint
        description: The sales that count. Of a clearance, the products that have exited do.
      - name: events_left_out
        data_type: bigint
        description: Sales with an empty arm, with nothing final yet, or judged on revenue.
      - name: verdict
        data_type: string
        description: "`better`, `worse`, `no difference` or `too few products to tell`."
      - name: uplift_of_means
        data_type: double
        description: The gain, as a share of what the same products would have made in the other arm.
      - name: means_low
        data_type: double
        description: The low end of its 95% interval, which holds however often it is read.
      - name: means_high
        data_type: double
        description: Its high end. Null if there is none.
      - name: gain
        data_type: double
        description: The money that the arm made beyond what it would have in the other.
      - name: gain_low
        data_type: double
        description: The low end of its interval.
      - name: gain_high
        data_type: double
        description: Its high end.
      - name: more_events
        data_type: bigint
        description: Further sales like these after which an uplift of 5% would show, four times in five.
