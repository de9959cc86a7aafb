models:
  - name: demand_model
    description: One row, on the model that plans.
    columns:
      - name: train_end
        data_type: date
        description: The last week that it was trained on. Null with no model.
      - name: settings
        data_type: string
        description: The vars that shaped it, as JSON.
      - name: fingerprint
        data_type: string
        description: A hash of those settings and of its training data.
      - name: note
        data_type: string
        description: What it lacks, if anything.
