models:
  - name: raw_sellthrough__ledger
    description: One row per entry of the ledger.
    config:
      tags: replan

  - name: raw_sellthrough__ledger_products
    description: One row per published plan and product in it.
    config:
      tags: replan
