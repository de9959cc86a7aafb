models:
  - name: int_sellthrough__plan_figures
    description: >-
      One row per event to plan and product that has stock, with its price and what that is compared with.
    config:
      tags: replan

  - name: int_sellthrough__product_figures
    description: >-
      One row per product, with what this week's catalogue and sales say of it.

  - name: int_sellthrough__sales_totals
    description: >-
      One row per day of the shop, and per week of a group or a location, with its units. Weeks count back from the last day.
