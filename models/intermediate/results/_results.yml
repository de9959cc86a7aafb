models:
  - name: int_sellthrough__results
    description: One row per finished run and product, with what it sold.

  - name: int_sellthrough__trial_products
    description: One row per sale that can be measured, draw and product, with its side and the days that count.

  - name: int_sellthrough__trial_results
    description: One row per sale that can be measured, draw and product, with what it sold before and during it.
