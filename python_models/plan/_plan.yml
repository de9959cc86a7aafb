models:
  - name: sellthrough__event_messages
    description: One row per event to plan, with what a merchandiser should know of its plan.
    config:
      tags: replan

  - name: sellthrough__frontier_points
    description: One row per event to plan and other pair of targets that it could reach.
    config:
      tags: replan

  - name: sellthrough__prices
    description: "One row per event and product in the running: its price, or why it stays off sale."
    config:
      tags: replan

  - name: sellthrough__searches
    description: >-
      One row per event to plan: how Ithax's search went, with the list of its steps and of what it chose.
    config:
      tags: replan

  - name: sellthrough__kept_out_products
    description: One row per event and product that its scope, or an exclusion by attribute, keeps out.
    config:
      tags: replan

  - name: sellthrough__sidelined_paths
    description: One row per season and product of it that can get no cut now, with its path.
    config:
      tags: replan
