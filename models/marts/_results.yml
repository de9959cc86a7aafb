models:
  - name: published_events
    description: One row per plan in the ledger. A run is an event and a start date.
    columns:
      - &event_id {name: event_id, data_type: string, description: The event.}
      - {name: version, data_type: integer, description: "1, and one more for each later plan of the event."}
      - {name: is_current, data_type: boolean, description: Whether this is the latest of the event's runs that stand.}
      - {name: published_at, data_type: string, description: "When, in UTC, as ISO 8601."}
      - &start_date {name: start_date, data_type: date, description: The run's first day.}
      - {name: weeks, data_type: integer, description: Its length.}
      - {name: stock_value_target, data_type: double, description: The stock value asked for.}
      - {name: stock_depth_target, data_type: double, description: The stock depth asked for.}
      - {name: detectable_uplift, data_type: double, description: The smallest uplift that its holdout was expected to detect.}
      - {name: model_fingerprint, data_type: string, description: The demand model that priced it.}
      - {name: settings, data_type: string, description: "The vars of its build, as JSON."}
      - name: status
        data_type: string
        description: "`upcoming`, `running`, `finished` (and measured), `replaced`, `withdrawn`, `too_short` for weekly sales to measure, or `before_sales` if the sales start too late."
      - {name: is_permanent, data_type: boolean, description: Whether its prices stay after its weeks.}
      - {name: ended_on, data_type: date, description: "The first day without its prices, if `withdraw --from` ended them."}

  - name: event_results
    description: One row per finished run and product, including those that sold nothing.
    columns:
      - *event_id
      - {name: product_id, data_type: string, description: The product.}
      - &product_group {name: product_group, data_type: string, description: Its group.}
      - {name: arm, data_type: string, description: Its arm in the plan. Null if it was not on sale.}
      - {name: catalogue_arm, data_type: string, description: "With `manual_share`: `manual`, `optimized` or `holdout`."}
      - &depth {name: depth, data_type: double, description: The published depth.}
      - {name: price, data_type: double, description: The published price.}
      - {name: price_charged, data_type: double, description: The mean price paid. Null if nothing sold.}
      - {name: was_price_charged, data_type: boolean, description: Whether that is within 2% of the published price.}
      - {name: expected_units, data_type: double, description: The published forecast. Null if the run was cut short.}
      - &units_sold {name: units_sold, data_type: double, description: "Units sold in the event, net of returns."}
      - {name: revenue, data_type: double, description: Net of tax.}
      - {name: profit, data_type: double, description: Revenue less the cost known when it was published.}
      - *start_date

  - name: online_scores
    description: The published forecasts against what sold. One row per finished run, group and depth.
    columns:
      - *event_id
      - *product_group
      - *depth
      - {name: observations, data_type: bigint, description: Products.}
      - *units_sold
      - {name: wape, data_type: double, description: WAPE of the median forecast over the whole event.}
      - {name: bias, data_type: double, description: "Expected units over units sold, minus 1."}
      - {name: offline_wape, data_type: double, description: The cell's WAPE in the folds when the event was published.}
      - {name: offline_bias, data_type: double, description: Its bias then.}
      - {name: price_charged_share, data_type: double, description: "Of the products that sold, the share at the published price."}
      - *start_date

  - name: event_uplift
    description: One row per finished run and pair of randomised arms.
    columns:
      - *event_id
      - {name: arm, data_type: string, description: "`optimized` or `holdout` (Ithax's prices)."}
      - {name: versus, data_type: string, description: "`holdout` or `manual`."}
      - {name: scope, data_type: string, description: "`on_sale`, or `catalogue`: all products drawn, on sale or not."}
      - {name: metric, data_type: string, description: "`profit`, or `revenue` if a cost was unknown."}
      - {name: verdict, data_type: string, description: "`better`, `worse`, `no difference` or `too few products to tell`."}
      - {name: arm_items, data_type: bigint, description: Products or styles in the arm.}
      - {name: versus_items, data_type: bigint, description: And in the other.}
      - {name: arm_mean, data_type: double, description: "The arm's mean per item, adjusted for sales before the event."}
      - {name: versus_mean, data_type: double, description: And the other's.}
      - {name: uplift_of_means, data_type: double, description: "Their ratio, minus 1. Null if the other's is not clearly above 0."}
      - {name: means_low, data_type: double, description: The low end of its 95% interval.}
      - {name: means_high, data_type: double, description: Its high end.}
      - {name: p_value, data_type: double, description: Of the adjusted means; the verdict rests on it.}
      - {name: uplift_of_medians, data_type: double, description: "The ratio of the raw medians, minus 1."}
      - {name: medians_low, data_type: double, description: The low end of its 95% interval.}
      - {name: medians_high, data_type: double, description: Its high end.}
      - {name: mann_whitney_p, data_type: double, description: "Mann-Whitney U on the raw values, two-sided."}
      - {name: kruskal_p, data_type: double, description: Kruskal-Wallis across all arms of the scope.}
      - *start_date

exposures:
  - name: sellthrough_report
    label: Markdown report
    type: dashboard
    description: The page that `sellthrough report` writes.
    owner: &owner {name: Merchandising}
    depends_on:
      - ref('markdown_plan')
      - ref('event_summary')
      - ref('group_summary')
      - ref('event_outlook')
      - ref('ithax_iterations')
      - ref('demand_curves')
      - ref('feasible_region')
      - ref('fold_scores')
      - ref('published_events')
      - ref('online_scores')
      - ref('event_uplift')
      - ref('input_problems')
  - name: sellthrough_exports
    label: Price uploads and Parquet copies
    type: application
    description: The files in `output_dir`.
    owner: *owner
    depends_on:
      - ref('sellthrough__exports')
      - ref('sellthrough__plan_copies')
      - ref('sellthrough__model_copies')
      - ref('sellthrough__result_copies')
      - ref('sellthrough__problem_copy')
