"""The problems of `products`."""

from collections.abc import Iterator

import pandas as pd

from sellthrough.common.counting import ROWS_LIKE_THIS
from sellthrough.problems.given import Given
from sellthrough.problems.keys import no_rows, repeated_keys
from sellthrough.problems.problem import ERROR, Problem, counted, errors, once, warnings


def check_catalogue(given: Given) -> Iterator[Problem]:
    rows = given.products
    yield from no_rows(given, "products", rows, ERROR, "It has no rows. Add one for each product.")
    yield from _repeats(rows)
    words = "Negative stock counts as none, so {product_id} stays out of every event."
    yield from warnings("products", "stock_units", rows[rows["stock_units"] < 0], words)
    free = rows.loc[(rows["unit_cost"] == 0) & (rows["stock_units"] > 0), ["source_row"]]
    words = (
        f"{ROWS_LIKE_THIS} have a cost of 0, so min_margin does not protect them. Leave a cost that is not known empty."
    )
    yield from warnings("products", "unit_cost", counted(free), words)
    yield from _groups(rows.dropna(subset="product_group").sort_values("product_group"))
    if not given.is_by_location:
        yield from _prices_by_location(rows.dropna(subset="location_id"))


def _repeats(rows: pd.DataFrame) -> Iterator[Problem]:
    """Where most products come twice, the rows are of stores or warehouses. Deleting them would lose their stock."""
    later = rows[rows.sort_values("source_row").duplicated("product_id").sort_index()]
    count = later["product_id"].nunique()
    if rows["location_id"].notna().any() or count <= max(rows["product_id"].nunique() / 2, 1):
        return repeated_keys("products", rows)
    words = (
        "{count} products have several rows, as with a row per store. Name the column of the store location_id, or "
        "sum the stock of each product into one row."
    )
    return errors("products", "product_id", once(count=count, source_row=later["source_row"].min()), words)


def _groups(rows: pd.DataFrame) -> Iterator[Problem]:
    """The rows are in order of their groups."""
    names = rows["product_group"].drop_duplicates()
    spellings = names.groupby(names.str.lower()).agg(first="first", value="last", count="size")
    words = "This and {first} count as two groups. If they are one, spell them alike."
    yield from warnings("products", "product_group", spellings[spellings["count"] > 1], words)
    styles = rows.groupby("style_id", as_index=False).agg(
        first=("product_group", "first"), last=("product_group", "last"), source_row=("source_row", "min")
    )
    words = "Its sizes are in several groups. A style is priced as one, so all count as {first}."
    yield from warnings("products", "style_id", styles[styles["first"] != styles["last"]], words)


def _prices_by_location(rows: pd.DataFrame) -> Iterator[Problem]:
    """Of rows that are to be summed over their locations."""
    words = (
        "Products like this one ({count} in all) differ in this price between locations. Give sales a location_id "
        "too, so that each is priced from its own; or give each product one price."
    )
    for column in ("full_price", "current_price", "sale_price"):
        prices = rows[column].where(rows[column] != 0).fillna(rows["full_price"])
        is_given = rows[column].notna().groupby(rows["product_id"]).transform("any")
        if len(split := rows[is_given & (prices.groupby(rows["product_id"]).transform("nunique") > 1)]):
            ids = split["product_id"]
            found = once(count=ids.nunique(), value=ids.min(), source_row=split["source_row"].min())
            yield from errors("products", column, found, words)
