"""Whether products, sales and locations speak of the same locations."""

from collections.abc import Iterator

import pandas as pd

from sellthrough.common.counting import ROWS_LIKE_THIS
from sellthrough.problems.given import Given
from sellthrough.problems.problem import WARNING, Problem, errors, once, warnings
from sellthrough.problems.sales import summed

_UNPLACED = f"{ROWS_LIKE_THIS} have no location, and the others have. Fill it in."


def check_places(given: Given) -> Iterator[Problem]:
    yield from _repeated_stock(given)
    if not given.is_by_location:
        return
    stocked, listed = summed(given.products.assign(count=1), "location_id"), given.locations["location_id"]
    yield from errors("products", "location_id", stocked[stocked["location_id"].isna()], _UNPLACED)
    if len(listed):
        unlisted = stocked[stocked["location_id"].notna() & ~stocked["location_id"].isin(listed)]
        words = "This location is not in locations, so its zone and currency are unknown. Add it there."
        yield from errors("products", "location_id", unlisted, words)
    else:
        # A single shop may keep an unrelated file of such a name. A chain's zones and currencies may depend on it.
        is_unread = given.notes_of("locations", WARNING)["message"].str.contains(" not read").any()
        words = "A file that may be this input is not read: see the warning. Correct it, or move it out of input_dir."
        yield from errors("locations", None, once(is_unread), words)
    yield from _stray_sales(given, stocked["location_id"].dropna())


def _stray_sales(given: Given, stocked: pd.Series) -> Iterator[Problem]:
    """Those of a known product, at a location for which it has no row."""
    sold = given.sold
    strays = summed(sold[~sold["is_listed"] & sold["product_id"].isin(given.products["product_id"])], "location_id")
    yield from errors("sales", "location_id", strays[strays["location_id"].isna()], _UNPLACED)
    strays = strays.dropna(subset="location_id")
    is_stocked = strays["location_id"].isin(stocked)
    for rows, lack in (
        (strays[is_stocked], "here for products such as {product_id}"),
        (strays[~is_stocked], "for this location"),
    ):
        words = (
            f"{{count:# row is|# rows are}} left out, as products has no row {lack}. Spell it alike in both, or add "
            "the rows with a stock of 0."
        )
        yield from warnings("sales", "location_id", rows, words)
    # A spelling that differs would leave a whole store with stock and no sales, and get it the deepest cuts.
    misspelt = strays[~is_stocked].assign(bare=lambda rows: _bare(rows["location_id"]))
    misspelt = misspelt.merge(pd.DataFrame({"listed": stocked, "bare": _bare(stocked)}))
    yield from errors(
        "sales", "location_id", misspelt, "In products this location is {listed}. Spell it alike in both."
    )


def _bare(ids: pd.Series) -> pd.Series:
    return ids.str.lower().str.lstrip("0")


def _repeated_stock(given: Given) -> Iterator[Problem]:
    pooled = given.locations[["location_id", "stock_pool"]].dropna()
    if len(pooled):
        stock = given.products.merge(pooled).groupby(["stock_pool", "product_id"])["stock_units"]
        stock = stock.agg(["min", "max", "size"]).query("size > 1 and max > 0")
        is_even = (stock["min"] == stock["max"]).groupby("stock_pool").all()
        words = (
            "Its locations all show the same stock of every product, and a pool has the sum. If that is one stock "
            "repeated, give it at one location and 0 at the others."
        )
        yield from warnings("locations", "stock_pool", is_even[is_even].index.to_frame(index=False), words)
