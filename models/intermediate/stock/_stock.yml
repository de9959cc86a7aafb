models:
  - name: int_sellthrough__catalogue
    description: One row per product, with the full price that it has when no event is showing.

  - name: int_sellthrough__chain_weeks
    description: One row per product that is sold by location and week, with the chain's mean prices and its whole stock.

  - name: int_sellthrough__recent_sales
    description: One row per product, with the units and the weeks on the shelf that its cover is taken over.

  - name: int_sellthrough__stock_position
    description: One row per product, with its rate of sale, stock value and cover.

  - name: int_sellthrough__timeline
    description: One row, with the first and last day of the sales and how they fall into weeks.

  - name: int_sellthrough__weekly_sales
    description: One row per product and whole week that has a line of sales.

  - name: int_sellthrough__orders
    description: One row per product and day of a delivery that is still to come before its exit.

  - name: int_sellthrough__stock_gains
    description: One row per product and past week in which deliveries or refunds added to its stock.
