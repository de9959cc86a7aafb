models:
  - name: stg_sellthrough__cover_bands
    description: One row per band that the user gave.
    config:
      tags: replan

  - name: stg_sellthrough__events
    description: One row per event, with each setting's default filled in.
    config:
      tags: replan

  - name: stg_sellthrough__exclusions
    description: One row per product or group that is kept off sale.
    config:
      tags: replan

  - name: stg_sellthrough__grain
    description: One row, which says whether stock, sales and prices are kept by location.

  - name: stg_sellthrough__group_targets
    description: One row per event and group or zone that has a target.
    config:
      tags: replan

  - name: stg_sellthrough__inclusions
    description: One row per event and product that must go on sale.
    config:
      tags: replan

  - name: stg_sellthrough__locations
    description: One row per location that the user gave.

  - name: stg_sellthrough__overrides
    description: One row per price that the merchandiser has set.
    config:
      tags: replan

  - name: stg_sellthrough__pool_shares
    description: One row per product and location in a stock pool, with its share of the pool's stock.

  - name: stg_sellthrough__price_reviews
    description: One row per reviewed workbook, with no product, and one per product in it.
    config:
      tags: replan

  - name: stg_sellthrough__prices
    description: One row per known product and day from which the shop's record gives it a price.

  - name: stg_sellthrough__products
    description: One row per product and location, or per product where the grain has no locations.

  - name: stg_sellthrough__sales
    description: "One row per line of sales of a known product: a week, a day or an order line."

  - name: stg_sellthrough__vars
    description: One row, with every var as JSON, since vars do not reach Python models.
    config:
      tags: replan

  - name: stg_sellthrough__strangers
    description: One row per product and location that has sales, and no row in products to count them for.
