"""What the writer of prices.xlsx and its reader agree on."""

# A hidden tab marks the workbook as ours. Its first row holds the event, the plan's stamp, the number of products, the
# number of styles and the run's start date. Release 0.2 wrote only the first three, and no tab of changes.
STAMP_TAB, SUMMARY_TAB, PRICES_TAB, CHANGES_TAB = "Sellthrough", "Summary", "Prices", "Changes"
PRODUCT, PRICE, DISCOUNT, REJECT, NEW_PRICE, UNTIL = "Product", "Price", "Discount", "Reject", "New price", "Until"
LOCATION = "Location"  # only where the plan has locations
DATES = "Dates"  # a line of the summary
# Hidden copies, by which an edit in the wrong column is noticed.
PLANNED = {PRICE: "Planned price", DISCOUNT: "Planned discount"}
