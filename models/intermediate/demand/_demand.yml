models:
  - name: int_sellthrough__cell_errors
    description: One row per group, depth of the ladder and fold, with the sums behind its WAPE.
    config:
      tags: replan

  - name: int_sellthrough__depth_errors
    description: One row per group, fold and depth that was sold at, with the same sums.

  - name: int_sellthrough__group_totals
    description: One row per group, week and step of five points of depth.

  - name: int_sellthrough__group_weeks
    description: One row per group and week, with its trends as they stood when that began.

  - name: int_sellthrough__product_history
    description: One row per product, with the span of its sales and its draw for the sample.

  - name: int_sellthrough__profit_errors
    description: One row per scored week, with the error in the profit of its marked-down products.

  - name: int_sellthrough__scored_weeks
    description: One row per week that a fold scores, and whether the last build's forecasts of it still hold.

  - name: int_sellthrough__scoring_features
    description: "One row per product and week to forecast: those still to be scored, and the week to plan."

  - name: int_sellthrough__shelf_weeks
    description: >-
      One row per product that has been in an event and later week with no priced sale, with the calendar's depth.

  - name: int_sellthrough__training_features
    description: One row per product and week of the training sample.

  - name: int_sellthrough__weeks
    description: One row per whole week of sales, and one for the week to plan.
