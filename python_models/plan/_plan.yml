models:
  - name: sellthrough__prices
    description: "One row per event and product on sale: its final price and what it is expected to sell."
    config:
      tags: replan

  - name: sellthrough__searches
    description: >-
      One row per event to plan: how Ithax's search went, with the list of its steps and of what it chose.
    config:
      tags: replan
