models:
  - name: int_sellthrough__results
    description: One row per finished run and product, with what it sold.
