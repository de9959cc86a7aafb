"""What the writer of prices.xlsx and its reader agree on."""

# A hidden tab marks the workbook as ours. Its first row holds the event, the plan's stamp and the number of products.
STAMP_TAB, PRICES_TAB = "Sellthrough", "Prices"
PRODUCT, PRICE, DISCOUNT, REJECT, NEW_PRICE = "Product", "Price", "Discount", "Reject", "New price"
LOCATION = "Location"  # only where the plan has locations
# Hidden copies, by which an edit in the wrong column is noticed.
PLANNED = {PRICE: "Planned price", DISCOUNT: "Planned discount"}
