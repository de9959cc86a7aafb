models:
  - name: fold_forecasts
    description: One row per product and scored week, forecast by a model trained on earlier weeks alone.
    columns:
      - &fold {name: fold, data_type: integer, description: The fold. 1 is the latest.}
      - {name: product_id, data_type: string, description: The product.}
      - {name: week, data_type: date, description: The week's first day.}
      - &depth {name: depth, data_type: double, description: The discount. 0.3 is 30% off.}
      - {name: units_sold, data_type: double, description: "Units really sold, not winsorised."}
      - {name: forecast_units, data_type: double, description: The point forecast that WAPE scores.}
      - {name: expected_units, data_type: double, description: "The mean, from the same model, capped by stock."}
      - {name: units_low, data_type: double, description: The low end of the 80% range of units.}
      - {name: units_high, data_type: double, description: Its high end.}
      - {name: naive_units, data_type: double, description: Last week's units; 0 if there were none.}
      - {name: fingerprint, data_type: string, description: A hash of the model and the sales behind this week's forecasts.}

  - name: fold_scores
    description: One row per fold.
    columns:
      - *fold
      - {name: train_end, data_type: date, description: The last week that the fold's model was trained on.}
      - &wape {name: wape, data_type: double, description: Summed absolute error over summed units.}
      - &bias {name: bias, data_type: double, description: "Summed expected units over summed units, minus 1."}
      - {name: naive_wape, data_type: double, description: WAPE with last week's units as the forecast.}
      - &observations {name: observations, data_type: bigint, description: Product-weeks scored.}

  - name: feasible_region
    description: Where the optimiser may act. One row per group and ladder depth, from weeks within 2.5 points of it.
    columns:
      - &product_group {name: product_group, data_type: string, description: The group.}
      - *depth
      - *wape
      - *bias
      - *observations
      - {name: win_chance, data_type: double, description: "With `wape_threshold: auto`, the chance that following the model here pays."}
      - {name: is_feasible, data_type: boolean, description: Whether a product of the group may be moved to this depth.}

  - name: demand_model
    description: One row, on the model that plans.
    columns:
      - {name: train_end, data_type: date, description: The last week that it was trained on. Null with no model.}
      - {name: settings, data_type: string, description: "The vars that shaped it, as JSON."}
      - {name: fingerprint, data_type: string, description: A hash of those settings and of its training data.}
      - {name: note, data_type: string, description: "What it lacks, if anything."}

  - name: price_response
    description: One row per group and depth, from up to 200 of the group's products in stock.
    columns:
      - *product_group
      - *depth
      - {name: lift, data_type: double, description: Demand as a multiple of that at full price.}
      - {name: elasticity, data_type: double, description: The constant price elasticity that would give this lift.}

  - name: feature_importance
    description: One row per part of the model and feature.
    columns:
      - {name: part, data_type: string, description: "`level` or `response`; `demand` for the paper's model."}
      - {name: feature, data_type: string, description: The feature. `attr_` marks the retailer's own columns.}
      - {name: importance, data_type: double, description: Its share of the part's split gain.}

  - name: range_coverage
    description: How often the 80% ranges held on weeks that the model had not seen. One row per kind of range.
    columns:
      - {name: quantity, data_type: string, description: "`product_units`, or `event_profit`: a past week's marked-down products."}
      - {name: coverage, data_type: double, description: The share that fell inside the range.}
      - {name: observations, data_type: bigint, description: The ranges checked.}

  - name: horizon_scores
    description: Accuracy of forecasts made at the start of each fold. One row per number of weeks ahead, up to 26.
    columns:
      - {name: weeks_ahead, data_type: integer, description: 1 is the week after the recorded sales.}
      - *wape
      - *bias
      - {name: naive_wape, data_type: double, description: WAPE with the last week known as the forecast.}
      - *observations
