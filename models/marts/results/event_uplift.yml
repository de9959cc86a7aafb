models:
  - name: event_uplift
    description: One row per sale, of one run or several in a row, and pair of randomised arms.
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_event_uplift
          arguments:
            combination_of_columns: [event_id, start_date, arm, versus]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: arm
        data_type: string
        description: "`optimized` or `holdout` (priced by cover alone)."
      - name: versus
        data_type: string
        description: "`holdout` or `manual`."
      - name: scope
        data_type: string
        description: "`on_sale`, or `catalogue`: all products drawn, on sale or not."
      - name: metric
        data_type: string
        description: "`profit`; `cash` to exit, for `recovery`; or `revenue`, for that objective or with no costs at all."
      - name: verdict
        data_type: string
        description: "`better`, `worse`, `no difference`, `provisional` or `too few products to tell`."
      - name: arm_items
        data_type: bigint
        description: The products, styles or clusters that were drawn into the arm.
      - name: versus_items
        data_type: bigint
        description: And in the other.
      - name: arm_mean
        data_type: double
        description: The estimated mean per item, had all been in the arm.
      - name: versus_mean
        data_type: double
        description: And had all been in the other.
      - name: uplift_of_means
        data_type: double
        description: Their ratio, minus 1. Null if the other's is not above 0.
      - name: means_low
        data_type: double
        description: The low end of its 95% interval.
      - name: means_high
        data_type: double
        description: Its high end. Null if there is none.
      - name: p_value
        data_type: double
        description: Of the estimated means; the verdict rests on it.
      - name: uplift_of_medians
        data_type: double
        description: The ratio of the raw medians, minus 1.
      - name: medians_low
        data_type: double
        description: The low end of its 95% interval.
      - name: medians_high
        data_type: double
        description: Its high end.
      - name: mann_whitney_p
        data_type: double
        description: Mann-Whitney U on the raw values, two-sided.
      - name: kruskal_p
        data_type: double
        description: Kruskal-Wallis across all arms of the scope.
      - name: start_date
        data_type: date
        description: That of its first run.
      - name: gain
        data_type: double
        description: The money that the arm made beyond what it would have in the other.
      - name: gain_low
        data_type: double
        description: The low end of its 95% interval.
      - name: gain_high
        data_type: double
        description: Its high end.
      - name: is_provisional
        data_type: boolean
        description: Whether some products have yet to exit, so that their cash is partly projected.
      - name: runs
        data_type: bigint
        description: The runs that have finished.
      - name: holdout_by
        data_type: string
        description: What was drawn, and so what an item is.
      - name: products_without_cost
        data_type: bigint
        description: Products that are left out, as they had no cost.
