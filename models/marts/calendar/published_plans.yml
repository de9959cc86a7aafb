models:
  - name: published_plans
    description: One row per event and product on sale in its latest run, as it was published.
    config:
      tags: replan
    data_tests:
      - sellthrough.unique_combination_of_columns:
          name: unique_published_plans
          arguments:
            combination_of_columns: [event_id, product_id, location_id]
    columns:
      - name: event_id
        data_type: string
        description: "{{ doc('sellthrough_event_id') }}"
        data_tests:
          - relationships:
              name: published_plans_event_id_is_in_published_events
              arguments:
                to: ref('published_events')
                field: event_id
      - name: product_id
        data_type: string
        description: "{{ doc('sellthrough_product_id') }}"
      - name: product_name
        data_type: string
        description: "{{ doc('sellthrough_product_name') }}"
      - name: product_group
        data_type: string
        description: "{{ doc('sellthrough_product_group') }}"
      - name: style_id
        data_type: string
        description: "{{ doc('sellthrough_style_id') }}"
      - name: full_price
        data_type: double
        description: "{{ doc('sellthrough_full_price') }}"
      - name: current_price
        data_type: double
        description: "{{ doc('sellthrough_current_price') }}"
      - name: unit_cost
        data_type: double
        description: "{{ doc('sellthrough_unit_cost') }}"
      - name: stock_units
        data_type: double
        description: "{{ doc('sellthrough_stock_units') }}"
      - name: cover
        data_type: double
        description: "{{ doc('sellthrough_cover') }}"
      - name: ithax_depth
        data_type: double
        description: "{{ doc('sellthrough_ithax_depth') }}"
      - name: ithax_price
        data_type: double
        description: "{{ doc('sellthrough_ithax_price') }}"
      - name: ithax_held_by
        data_type: string
        description: "{{ doc('sellthrough_ithax_held_by') }}"
      - name: depth
        data_type: double
        description: The discount to show, from the event's ladder. 0.3 is 30% off.
      - name: price
        data_type: double
        description: "{{ doc('sellthrough_price') }}"
      - name: prior_price
        data_type: double
        description: "{{ doc('sellthrough_prior_price') }}"
      - name: prior_price_depth
        data_type: double
        description: "{{ doc('sellthrough_prior_price_depth') }}"
      - name: arm
        data_type: string
        description: "{{ doc('sellthrough_arm') }}"
      - name: held_by
        data_type: string
        description: "{{ doc('sellthrough_held_by') }}"
      - name: expected_units
        data_type: double
        description: "{{ doc('sellthrough_expected_units') }}"
      - name: units_low
        data_type: double
        description: "{{ doc('sellthrough_units_low') }}"
      - name: units_high
        data_type: double
        description: "{{ doc('sellthrough_units_high') }}"
      - name: expected_profit
        data_type: double
        description: "{{ doc('sellthrough_expected_profit') }}"
      - name: reason
        data_type: string
        description: "{{ doc('sellthrough_reason') }}"
      - name: start_date
        data_type: date
        description: "{{ doc('sellthrough_start_date') }}"
      - name: location_id
        data_type: string
        description: "{{ doc('sellthrough_location_id') }}"
      - name: price_zone
        data_type: string
        description: "{{ doc('sellthrough_price_zone') }}"
      - name: currency
        data_type: string
        description: "{{ doc('sellthrough_currency') }}"
      - name: exchange_rate
        data_type: double
        description: "{{ doc('sellthrough_exchange_rate') }}"
      - name: department
        data_type: string
        description: "{{ doc('sellthrough_department') }}"
