models:
  - name: sellthrough__demo_prices
    description: One row per price change of the simulated retailer. It keeps no record, so there are none.
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"

  - name: sellthrough__demo_locations
    description: One row per location of the simulated retailer. It is one shop, so there are none.
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"
