models:
  - name: stg_sellthrough__events
    description: One row per event, with each setting's default filled in.
    config:
      tags: replan

  - name: stg_sellthrough__locations
    description: One row per location that the user gave.

  - name: stg_sellthrough__pool_shares
    description: One row per product and location in a stock pool, with its share of the pool's stock.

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

  - name: stg_sellthrough__promotions
    description: One row per offer at the checkout, and group if it names one.

  - name: stg_sellthrough__promotion_days
    description: One row per group and date of the sales whose prices paid hold an offer.

  - name: stg_sellthrough__receipts
    description: One row per known product and day of a delivery, past or to come.
