models:
  - name: price_calendar
    description: >-
      What each product costs on each day, past and published. One row per product and span of days; spans never
      overlap.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_price_calendar
          arguments:
            combination_of_columns: [product_id, location_id, from_date]
    columns:
      - name: product_id
        data_type: string
        description: "{{ doc('sellthrough_product_id') }}"
      - name: location_id
        data_type: string
        description: "{{ doc('sellthrough_location_id') }}"
      - name: from_date
        data_type: date
        description: The span's first day.
      - name: to_date
        data_type: date
        description: Its last day. Null if it has no end.
      - name: price
        data_type: double
        description: The shelf price.
        data_tests:
          - not_null
      - name: full_price
        data_type: double
        description: The regular price. Never one that an event has struck through.
      - name: source
        data_type: string
        description: "Where the price comes from: `sales`, `prices`, `catalogue` or `event`."
      - name: event_id
        data_type: string
        description: The published event that the product is in, if any.
