models:
  - name: int_sellthrough__season_actuals
    description: One row per event and product of its season, with what it has sold and earned so far.
    config:
      tags: replan

  - name: int_sellthrough__season_figures
    description: >-
      One row per event and product of its season, with its whole season in each scenario: what it has done, and what it will.
    config:
      tags: replan

  - name: int_sellthrough__foreseen_prices
    description: >-
      One row per event and product that its last run gave a path, with the price on that path for this run's start.
    config:
      tags: replan

  - name: int_sellthrough__event_rows
    description: >-
      One row per event to plan and product in stock, on sale or not, with all that the report says of it.
    config:
      tags: replan
