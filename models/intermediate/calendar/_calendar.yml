models:
  - name: int_sellthrough__catalogue_prices
    description: One row per product in the catalogue or the ledger, with the shop's own prices as they are believed.

  - name: int_sellthrough__evidence_ahead
    description: One row per product, rule, span of days and any run, for the last day of the sales and later.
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
    description: One row per product in the catalogue, with the prices that it lists.

  - name: int_sellthrough__location_prices
    description: One row per line of sales that shows a location's price, scaled to the catalogue's full price.

  - name: int_sellthrough__own_evidence
    description: One row per product, rule and span of days that speaks for the shop's own price.

  - name: int_sellthrough__past_prices
    description: One row per product and span of days, up to the end of the sales' last week.

  - name: int_sellthrough__price_stretches
    description: One row per product and stretch in which the sales show one price, which may be a coupon's.

  - name: int_sellthrough__published_events
    description: One row per published plan, with its days and its status.
    config:
      tags: replan

  - name: int_sellthrough__recorded_changes
    description: One row per product and change in the shop's record of prices, less those that only repeat the ledger.

  - name: int_sellthrough__recorded_prices
    description: One row per product and span of days up to today, with the record's price or the sales' in its place.

  - name: int_sellthrough__run_evidence
    description: One row per product, run that the sales reach, rule and span of days.

  - name: int_sellthrough__sold_prices
    description: One row per product and stretch in which the sales show one shelf price.

  - name: int_sellthrough__struck_prices
    description: One row per product and price of an event that sales may give as the full price.

  - name: int_sellthrough__traced_prices
    description: One row per product in the catalogue or the ledger, with the prices that it lists, less any event's.
