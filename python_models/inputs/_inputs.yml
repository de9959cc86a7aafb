models:
  - name: raw_sellthrough__cover_bands
    description: >-
      One row per row of the input cover_bands, and one per note on it: parting them would mean reading it twice.
    config:
      tags: replan

  - name: raw_sellthrough__events
    description: >-
      One row per row of the input events, and one per note on it: parting them would mean reading it twice.
    config:
      tags: replan

  - name: raw_sellthrough__exclusions
    description: >-
      One row per row of the input exclusions, and one per note on it: parting them would mean reading it twice.
    config:
      tags: replan

  - name: raw_sellthrough__group_targets
    description: >-
      One row per row of the input group_targets, and one per note on it: parting them would mean reading it twice.
    config:
      tags: replan

  - name: raw_sellthrough__inclusions
    description: >-
      One row per row of the input inclusions, and one per note on it: parting them would mean reading it twice.
    config:
      tags: replan

  - name: raw_sellthrough__locations
    description: >-
      One row per row of the input locations, and one per note on it: parting them would mean reading it twice.

  - name: raw_sellthrough__overrides
    description: >-
      One row per row of the input overrides, and one per note on it: parting them would mean reading it twice.
    config:
      tags: replan

  - name: raw_sellthrough__price_reviews
    description: One row per reviewed workbook and per product in it, and one per note on them.
    config:
      tags: replan

  - name: raw_sellthrough__prices
    description: >-
      One row per row of the input prices, and one per note on it: parting them would mean reading it twice.

  - name: raw_sellthrough__products
    description: >-
      One row per row of the input products, and one per note on it: parting them would mean reading it twice.

  - name: raw_sellthrough__sales
    description: >-
      One row per row of the input sales, and one per note on it: parting them would mean reading it twice.

  - name: raw_sellthrough__shopify_listing
    description: One row per variant of Shopify's product export, to the letter. Empty for other shops.

  - name: raw_sellthrough__woocommerce_ids
    description: One row per product of WooCommerce's export, with its ID and SKU. Empty for other shops.

  - name: sellthrough__currencies
    description: One row per currency code, with the decimal places of its prices.

  - name: sellthrough__problem_copy
    description: >-
      One row, for the Parquet copy of input_problems. It comes before the gate, so it is there when that stops.
    config:
      tags: replan

  - name: sellthrough__settings
    description: One row, with the vars checked and their folders found. The first step of every build.
    config:
      tags: replan
