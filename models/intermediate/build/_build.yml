models:
  - name: int_sellthrough__current_sources
    description: One row per input.
    config:
      tags: replan

  - name: int_sellthrough__history_sources
    description: One row per input.

  - name: int_sellthrough__ledger_version
    description: One row per input.
    config:
      tags: replan

  - name: sellthrough__export_gate
    description: One row per input.
    config:
      tags: replan

  - name: sellthrough__plan_checksum
    description: One row per input.
    config:
      tags: replan

  - name: sellthrough__plan_sources
    description: One row per input.
    config:
      tags: replan
