models:
  - name: sellthrough__prices
    description: "One row per event and product on sale: its final price and what it is expected to sell."
    config:
      tags: replan

  - name: sellthrough__selection
    description: >-
      One row per event to plan and product that has stock: Ithax's price and its arm, or why it is left out.
    config:
      tags: replan
