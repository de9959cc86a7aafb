models:
  - name: int_sellthrough__catalogue_prices
    description: One row per product in the catalogue or the ledger, with the shop's own prices today.
    config:
      tags: replan

  - name: int_sellthrough__ledger_prices
    description: One row per published plan and product that it prices or hands back.
    config:
      tags: replan

  - name: int_sellthrough__ledger_rows
    description: One row per published plan and product in it, at today's grain.
    config:
      tags: replan

  - name: int_sellthrough__listed_prices
    description: One row per product in the catalogue or the ledger, with the prices that it lists, less any event's.
    config:
      tags: replan

  - name: int_sellthrough__location_prices
    description: One row per line of sales that shows a location's price, scaled to the catalogue's full price.

  - name: int_sellthrough__location_scales
    description: One row per product and location whose full price is not that of the rest of the chain.

  - name: int_sellthrough__own_prices
    description: One row per product and span of days, with its price when no event sets it.
    config:
      tags: replan

  - name: int_sellthrough__price_spans
    description: One row per product and span of days. It is price_calendar, in day numbers.
    config:
      tags: replan

  - name: int_sellthrough__published_events
    description: One row per published plan, with its days and its status.
    config:
      tags: replan

  - name: int_sellthrough__published_prices
    description: One row per standing run, product and source of a price. Their days may overlap.
    config:
      tags: replan

  - name: int_sellthrough__recorded_changes
    description: One row per product and change in the shop's record of prices, less those that only repeat the ledger.
    config:
      tags: replan

  - name: int_sellthrough__recorded_prices
    description: One row per product and span of days up to today, with the record's price or the sales' in its place.
    config:
      tags: replan

  - name: int_sellthrough__price_lines
    description: One row per line of sales that speaks for a product's price.

  - name: int_sellthrough__price_stretches
    description: One row per product and stretch in which the sales show one price, which may be a coupon's.

  - name: int_sellthrough__sold_prices
    description: One row per product and stretch in which the sales show one shelf price.

  - name: int_sellthrough__struck_prices
    description: One row per product and price of an event that sales may give as the full price.
    config:
      tags: replan
