models:
  - name: published_events
    description: One row per plan in the ledger. A run is an event and a start date.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_published_events
          arguments:
            combination_of_columns: [event_id, version]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
      - name: version
        data_type: integer
        description: 1, and one more for each later plan of the event.
      - name: is_current
        data_type: boolean
        description: Whether this is the latest of the event's runs that stand.
      - name: published_at
        data_type: string
        description: When, in UTC, as ISO 8601.
      - name: start_date
        data_type: date
        description: "{{ doc('sellthrough_start_date') }}"
      - name: weeks
        data_type: integer
        description: "{{ doc('sellthrough_weeks') }}"
      - name: stock_value_target
        data_type: double
        description: The stock value asked for.
      - name: stock_depth_target
        data_type: double
        description: "{{ doc('sellthrough_stock_depth_target') }}"
      - name: detectable_uplift
        data_type: double
        description: The smallest uplift that its holdout was expected to detect.
      - name: model_fingerprint
        data_type: string
        description: The demand model that priced it.
      - name: settings
        data_type: string
        description: The vars of its build, as JSON.
      - name: status
        data_type: string
        description: >-
          `upcoming`, `running`, `finished` (and measured), `replaced`, `withdrawn`, `too_short` for weekly sales
          to measure, or `before_sales` if the sales start too late.
      - name: is_permanent
        data_type: boolean
        description: Whether its prices stay after its weeks.
      - name: ended_on
        data_type: date
        description: The first day without its prices, if `withdraw --from` ended them.
      - name: accepted_alerts
        data_type: string
        description: The ids of the alerts that were accepted for it, with spaces between them.
