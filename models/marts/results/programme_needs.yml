models:
  - name: programme_needs
    description: One row per pair of arms, uplift and holdout share, with the further sales that would settle it.
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_programme_needs
          arguments:
            combination_of_columns: [arm, versus, uplift, holdout_share]
    columns:
      - name: arm
        data_type: string
        description: "`optimized` or `holdout` (priced by cover alone)."
      - name: versus
        data_type: string
        description: "`holdout` or `manual`."
      - name: uplift
        data_type: double
        description: The true uplift that is supposed.
      - name: holdout_share
        data_type: double
        description: The share of the two arms that the second would have from now on.
      - name: more_events
        data_type: bigint
        description: Further sales like those so far after which it would show, four times in five. Null if over 10,000.
