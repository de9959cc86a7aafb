exposures:
  - name: sellthrough_report
    label: Markdown report
    type: dashboard
    description: The page that `sellthrough report` writes.
    owner:
      name: Merchandising
    depends_on:
      - ref('markdown_plan')
      - ref('event_summary')
      - ref('group_summary')
      - ref('event_outlook')
      - ref('event_frontier')
      - ref('season_outlook')
      - ref('season_summary')
      - ref('price_changes')
      - ref('weekly_sales')
      - ref('response_checks')
      - ref('ithax_iterations')
      - ref('demand_curves')
      - ref('demand_model')
      - ref('price_response')
      - ref('feasible_region')
      - ref('fold_scores')
      - ref('published_events')
      - ref('online_scores')
      - ref('event_uplift')
      - ref('programme_uplift')
      - ref('programme_needs')
      - ref('input_problems')
      - ref('alerts')

  - name: sellthrough_exports
    label: Price uploads and Parquet copies
    type: application
    description: The files in `output_dir`.
    owner:
      name: Merchandising
    depends_on:
      - ref('sellthrough__exports')
      - ref('sellthrough__plan_copies')
      - ref('sellthrough__history_copies')
