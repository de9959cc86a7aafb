models:
  - name: event_uplift
    description: One row per finished run and pair of randomised arms.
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
        description: "`profit`, or `revenue` if a cost was unknown."
      - name: verdict
        data_type: string
        description: "`better`, `worse`, `no difference` or `too few products to tell`."
      - name: arm_items
        data_type: bigint
        description: Products or styles in the arm.
      - name: versus_items
        data_type: bigint
        description: And in the other.
      - name: arm_mean
        data_type: double
        description: The arm's mean per item, adjusted for sales before the event.
      - name: versus_mean
        data_type: double
        description: And the other's.
      - name: uplift_of_means
        data_type: double
        description: Their ratio, minus 1. Null if the other's is not clearly above 0.
      - name: means_low
        data_type: double
        description: The low end of its 95% interval.
      - name: means_high
        data_type: double
        description: Its high end.
      - name: p_value
        data_type: double
        description: Of the adjusted means; the verdict rests on it.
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
        description: "{{ doc('sellthrough_start_date') }}"
