models:
  - name: feature_importance
    description: One row per part of the model and feature.
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_feature_importance
          arguments:
            combination_of_columns: [part, feature]
    columns:
      - name: part
        data_type: string
        description: "`level` or `response`; `demand` for the paper's model."
      - name: feature
        data_type: string
        description: The feature. `attr_` marks the retailer's own columns.
      - name: importance
        data_type: double
        description: Its share of the part's split gain.
