"""The problems of `receipts` and `promotions`."""

from collections.abc import Iterator

import pandas as pd

from sellthrough.problems.given import Given
from sellthrough.problems.keys import unknown_products, with_other_row
from sellthrough.problems.problem import Problem, counted, errors, warnings
from sellthrough.problems.sales import summed

LONG_DAYS = 35
_RECEIPTS = """
    select product_id, location_id, count(*) as count, min(source_row) as source_row
    from {receipts} where severity is null and product_id is not null group by 1, 2"""


def check_receipts(given: Given) -> Iterator[Problem]:
    places, known = given.query(_RECEIPTS), given.products["product_id"]
    if places.empty or known.empty:
        return
    is_known = places["product_id"].isin(known)
    strangers = summed(places[~is_known], "product_id")
    yield from unknown_products("receipts", strangers, known)
    if given.is_by_location:
        places = places[is_known].merge(given.catalogue[["product_id", "location_id"]], how="left", indicator=True)
        words = "The stock is kept by location, so say where this delivery goes. The same goes for every such row."
        yield from errors("receipts", "location_id", counted(places[places["location_id"].isna()]), words)
        astray = places[places["location_id"].notna() & (places["_merge"] != "both")]
        words = "products has no row for {product_id} at this location. Add one with its stock, or correct this row."
        yield from errors("receipts", "location_id", astray, words)


def check_promotions(given: Given) -> Iterator[Problem]:
    rows = given.query("select * from {promotions} where severity is null").dropna(subset=["start_date", "end_date"])
    if rows.empty:
        return
    days = (rows["end_date"] - rows["start_date"]).dt.days + 1
    yield from errors("promotions", "end_date", rows[days < 1], "This is before start_date. Correct one of them.")
    words = (
        "The model learns nothing from the weeks of an offer, and this one has over five. If it is a standing code "
        "that only some customers use, remove it, and give shelf_price in sales."
    )
    yield from warnings("promotions", "end_date", rows[days > LONG_DAYS], words)
    if len(given.products):
        unknown = rows[rows["product_group"].notna() & ~rows["product_group"].isin(given.catalogue["product_group"])]
        words = "This id is unknown: it is not in products. Correct it or remove the row."
        yield from errors("promotions", "product_group", unknown, words)
    words = "Row {source_row_other} has an offer on some of these products and days too. Let each have one at most."
    yield from errors("promotions", "start_date", with_other_row(_overlaps(rows), "source_row_other"), words)


def _overlaps(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[["start_date", "end_date", "product_group", "source_row"]]
    pairs = rows.merge(rows, "cross", suffixes=("", "_other"))
    groups = pairs[["product_group", "product_group_other"]]
    return pairs[
        (pairs["source_row"] > pairs["source_row_other"])
        & (pairs["start_date"] <= pairs["end_date_other"])
        & (pairs["end_date"] >= pairs["start_date_other"])
        & (groups.isna().any(axis=1) | (groups["product_group"] == groups["product_group_other"]))
    ]
