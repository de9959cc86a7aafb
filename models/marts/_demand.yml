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
      - {name: naive_units, data_type: double, description: Last week's units; 0 if there were none.}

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
      - *observations
      - {name: is_feasible, data_type: boolean, description: Whether a product of the group may be moved to this depth.}
