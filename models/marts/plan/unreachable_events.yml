models:
  - name: unreachable_events
    description: One row per event whose targets cannot be reached. Its test fails while it has rows.
    config:
      tags: replan
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
        data_tests:
          - unique
      - name: message
        data_type: string
        description: The range that can be reached.
