models:
  - name: sellthrough__demo_products
    description: The simulated retailer's catalogue.
    config:
      enabled: &demo "{{ not var('input_dir') and not var('input_tables') }}"
  - name: sellthrough__demo_sales
    description: The simulated retailer's three years of weekly sales.
    config: {enabled: *demo}
  - name: sellthrough__demand_models
    description: One trained model per fold. Fold 0 has seen all the history, and plans.
  - name: sellthrough__fold_forecasts
    description: Each fold's forecasts of the weeks that it did not see.
  - name: sellthrough__selection
    description: Ithax and the holdout. `record` says whether a row is an event, an iteration or a product.
  - name: sellthrough__exports
    description: The upload files. One row per file.
    config: {tags: exports}
  - name: sellthrough__prices
    description: The depth optimiser. `record` says which output table a row is for.
