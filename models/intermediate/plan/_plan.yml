models:
  - name: int_sellthrough__carried_prices
    description: One row per event and product that an earlier run of it leaves marked down.
    config:
      tags: replan

  - name: int_sellthrough__event_bands
    description: One row per event to plan and depth of its ladder.
    config:
      tags: replan

  - name: int_sellthrough__event_figures
    description: One row per event to plan, with the counts and values that its message gives.
    config:
      tags: replan

  - name: int_sellthrough__event_prices
    description: One row per event to plan and product that has stock anywhere, with its prices of the days around.
    config:
      tags: replan

  - name: int_sellthrough__event_products
    description: One row per event to plan and product that has stock and has not exited.
    config:
      tags: replan

  - name: int_sellthrough__events
    description: One row per event, with its targets in money.
    config:
      tags: replan

  - name: int_sellthrough__group_targets
    description: One row per event and group or zone that has a target, in money.
    config:
      tags: replan

  - name: int_sellthrough__requests
    description: One row per event and row of a lever that names a product, at each location that it holds for.

  - name: int_sellthrough__selection
    description: >-
      One row per event to plan and product that has stock and has not exited: Ithax's price and its arm, or why it is left out.
    config:
      tags: replan

  - name: int_sellthrough__kept_out_items
    description: One row per event and item that its scope, or an exclusion by attribute, keeps out.
    config:
      tags: replan

  - name: int_sellthrough__season_products
    description: One row per season to plan and product that is in it, or has been.
    config:
      tags: replan

  - name: int_sellthrough__season_weeks
    description: One row per such product and week since the season's first run, with what it sold and had left.
    config:
      tags: replan

  - name: int_sellthrough__sell_through_goals
    description: One row per total_sell_through, with what has sold and exited so far.
    config:
      tags: replan

  - name: int_sellthrough__path_totals
    description: One row per event and product that has a path, with its figures to the exit in each scenario.
    config:
      tags: replan

  - name: int_sellthrough__reviews
    description: >-
      One row per event and product with a reviewer's decision, from this run's workbook or from an earlier run.
    config:
      tags: replan

  - name: int_sellthrough__reviewed_items
    description: >-
      One row per event and item that a review holds, with its last day, and the depth of an earlier typed price that is set again.
    config:
      tags: replan

  - name: int_sellthrough__choices
    description: >-
      One row per event, item that it has weighed and depth, with what the item would make from there.
    config:
      tags: replan

  - name: int_sellthrough__reviewed_products
    description: >-
      One row per event and product of an item that a reviewer has decided on, as the ledger, the workbook and the report need it.
    config:
      tags: replan

  - name: int_sellthrough__review_answers
    description: >-
      One row per answer in the review of an event's run, from its workbook or, once it is published, from the ledger.
