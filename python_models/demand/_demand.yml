models:
  - name: sellthrough__demand_models
    description: One row per fold, with its trained model. Fold 0 has seen all the history, and plans.

  - name: sellthrough__fold_forecasts
    description: One row per product and week that a fold has newly forecast.

  - name: sellthrough__forecasts
    description: >-
      One row per event and product in stock: demand at each depth, and how it moves over the event's weeks.
    config:
      tags: replan

  - name: sellthrough__horizon_forecasts
    description: One row per fold, sampled product and number of weeks ahead.

  - name: sellthrough__model_summary
    description: >-
      One row, on what the final model has learnt: how far sales fall from their forecast, and the lists of its lifts
      and its features. Its numbers are null with no model.

  - name: sellthrough__win_chances
    description: "One row per group and depth, for `wape_threshold: auto`."
    config:
      tags: replan

  - name: sellthrough__promotions
    description: One row per offer and group, with its traffic and strength.
