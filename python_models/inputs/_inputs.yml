models:
  - name: int_sellthrough__markets
    description: >-
      One row per location, with its currency and how its prices are written. The row with no location is of the shop as
      a whole.
    config:
      tags: replan

  - name: raw_sellthrough__levers
    description: >-
      One row per row of the events, the levers and the reviewed workbooks, and one per note on them. The column input
      says whose it is.
    config:
      tags: replan

  - name: raw_sellthrough__listing
    description: >-
      One row per product of a Shopify or WooCommerce export, as the platform knows it. Empty for other shops.

  - name: raw_sellthrough__locations
    description: >-
      One row per row of the input locations, and one per note on it: parting them would mean reading it twice.

  - name: raw_sellthrough__prices
    description: >-
      One row per row of the input prices, and one per note on it: parting them would mean reading it twice.

  - name: raw_sellthrough__products
    description: >-
      One row per row of the input products, and one per note on it: parting them would mean reading it twice.

  - name: raw_sellthrough__sales
    description: >-
      One row per row of the input sales, and one per note on it: parting them would mean reading it twice.

  - name: sellthrough__settings
    description: One row, with the vars checked and their folders found. The first step of every build.
    config:
      tags: replan
      pre_hook: "{{ sellthrough.stop_a_retry_with_other_vars() }}"

  - name: raw_sellthrough__promotions
    description: One row per row of the input promotions, and one per note on it.

  - name: raw_sellthrough__receipts
    description: One row per row of the input receipts, and one per note on it.
