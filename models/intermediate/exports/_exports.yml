models:
  - name: int_sellthrough__export_calendar
    description: One row per folder of upload files, product and span of days from today on.
    config:
      tags: replan

  - name: int_sellthrough__export_folders
    description: One row per folder of upload files.
    config:
      tags: replan

  - name: int_sellthrough__export_prices
    description: One row per folder of upload files and product that they must set.
    config:
      tags: replan

  - name: int_sellthrough__planned_prices
    description: One row per event and product that its plan prices or hands back.
    config:
      tags: replan

  - name: int_sellthrough__publishable_events
    description: One row per event, as the ledger would keep it.
    config:
      tags: replan

  - name: int_sellthrough__publishable_products
    description: One row per event and product that the ledger would keep.
    config:
      tags: replan
