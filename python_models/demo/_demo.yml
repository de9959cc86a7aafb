models:
  - name: sellthrough__demo_products
    description: One row per product of the simulated retailer.
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"

  - name: sellthrough__demo_sales
    description: One row per product and week of its three years of sales.
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"
