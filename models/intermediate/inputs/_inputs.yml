models:
  - name: int_sellthrough__price_conflicts
    description: One row per kind of disagreement about prices and event, with the figures for its message.

  - name: int_sellthrough__sales_findings
    description: One row per problem that shows in the history, with the figures for its message.
