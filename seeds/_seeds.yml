seeds:
  - name: sellthrough__demo_events
    description: The demo's events. `first_ever_sale` holds everything out, as a shop with no history must.
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"
      column_types:
        stock_value_target: string
        stock_depth_target: string
        price_endings: string

  - name: sellthrough__demo_cover_bands
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"

  - name: sellthrough__demo_scope
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"

  - name: sellthrough__demo_group_targets
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"
      column_types:
        stock_value_target: string

  - name: sellthrough__demo_inclusions
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"
      column_types:
        product_id: string

  - name: sellthrough__demo_overrides
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"
      column_types:
        product_id: string

  - name: sellthrough__demo_exclusions
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"
      column_types:
        product_id: string

  - name: sellthrough__paper_table_2
    description: WAPE by group and depth, from Table 2 of Loh et al. (KDD 2022).
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"

  - name: sellthrough__paper_table_6
    description: The worked example of cover, stock value and stock depth, from their Table 6.
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"

  - name: sellthrough__paper_tables_7_to_10
    description: Bands before and after one adjustment, from their Tables 7 to 10.
    config:
      enabled: "{{ not var('input_dir') and not var('input_tables') }}"
