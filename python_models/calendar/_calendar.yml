models:
  - name: raw_sellthrough__ledger
    description: One row per entry of the ledger.
    config:
      tags: replan
