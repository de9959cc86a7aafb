models:
  - name: int_sellthrough__catalogue_problems
    description: One row per problem in products that takes more than one cell to see.

  - name: int_sellthrough__currency
    description: One row, with the shop's currency and the decimal places of its prices.
    config:
      tags: replan

  - name: int_sellthrough__event_problems
    description: One row per problem in the events or the bands.
    config:
      tags: replan

  - name: int_sellthrough__grain_problems
    description: One row per way in which the inputs' locations do not match.
    config:
      tags: replan

  - name: int_sellthrough__last_week_problems
    description: One row if the last week sold far less than usual, else none.

  - name: int_sellthrough__lever_problems
    description: One row per unknown id, repeat or empty row in a lever.
    config:
      tags: replan

  - name: int_sellthrough__location_problems
    description: One row if any product was last sold at very different prices in different locations.

  - name: int_sellthrough__market_problems
    description: One row per problem in locations.
    config:
      tags: replan

  - name: int_sellthrough__markets
    description: One row per location that the user gave, with how its prices are written.
    config:
      tags: replan

  - name: int_sellthrough__price_problems
    description: One row per event and way in which the catalogue differs from what it has published.
    config:
      tags: replan

  - name: int_sellthrough__price_variation_problems
    description: One row per group whose prices have moved too little to learn from.

  - name: int_sellthrough__record_problems
    description: One row per clash or unknown id in prices, and per way in which the other inputs disagree with it.
    config:
      tags: replan

  - name: int_sellthrough__request_problems
    description: One row per request for a product that cannot be met, or that another contradicts.
    config:
      tags: replan

  - name: int_sellthrough__review_problems
    description: One row per reviewed workbook, or decision in one, that cannot be followed.
    config:
      tags: replan

  - name: int_sellthrough__sales_problems
    description: One row per kind of problem in sales, or per id that is not a product.

  - name: sellthrough__input_gate
    description: One row. It fails while an input holds an error, and all that trains or plans comes after it.
    config:
      tags: replan
