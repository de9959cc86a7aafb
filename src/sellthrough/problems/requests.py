"""The problems of inclusions, overrides and reviewed prices that show once they are laid on the catalogue."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sellthrough.inputs.sheet import PART_ROWS
from sellthrough.problems.given import Given
from sellthrough.problems.markets import markets
from sellthrough.problems.problem import Problem, errors, warnings
from sellthrough.settings.tables import REVIEWS

_ID_COLUMNS = {"inclusions": "product_id", "overrides": "product_id", REVIEWS: "Product"}
_PRICE_COLUMNS = {"overrides": "price", REVIEWS: "New price"}
SAME_DEPTH = 0.02  # the prices of different sizes seldom come to exactly one depth


def check_requests(given: Given, requests: pd.DataFrame) -> Iterator[Problem]:
    """`requests` is int_sellthrough__requests, in which a lever's row has one for each location that it names."""
    requests = requests.assign(value=requests["product_id"], source_row=requests["source_row"].astype("Int64"))
    for table, rows in requests[requests["lever"] != "exclusions"].groupby("input"):
        yield from _left_out(table, rows)
        yield from _clashes(table, rows[~rows["keeps_out"]], requests)
        yield from _in_excluded_zones(given, table, rows[~rows["keeps_out"] & ~rows["names_a_place"]])
        yield from _odd_prices(given, table, rows) if table in _PRICE_COLUMNS else ()
        yield from _of_unlike_locations(rows) if table == "overrides" else ()


def _by_row(rows: pd.DataFrame, **sums: tuple[str, str]) -> pd.DataFrame:
    return rows.groupby(["event_id", "source_row", "value"], as_index=False).agg(**sums)


def _left_out(table: str, rows: pd.DataFrame) -> Iterator[Problem]:
    rows = _by_row(rows, stock_units=("stock_units", "sum"), has_exited=("has_exited", "all"))
    has_stock, column = rows["stock_units"] > 0, _ID_COLUMNS[table]
    yield from warnings(table, column, rows[~has_stock], "The product has no stock, so it is left out.")
    words = "Its exit_date is before {event_id} starts, so it is left out. Move that date to put it on sale."
    yield from warnings(table, column, rows[has_stock & rows["has_exited"]], words)


def _clashes(table: str, rows: pd.DataFrame, requests: pd.DataFrame) -> Iterator[Problem]:
    own = rows.merge(requests, on=["event_id", "item_id"], suffixes=("", "_other"))
    own = own[(own["input_other"] != table) | (own["source_row"] != own["source_row_other"])]
    is_later = (own["input_other"] < table) | (
        (own["input_other"] == table) & (own["source_row"] > own["source_row_other"])
    )
    is_price = own["lever"] == "overrides"
    is_rival = (own["lever"] == own["lever_other"]) & is_later & ~own["keeps_out_other"]
    is_priced_twice = is_rival & is_price & (own["stock_id"] == own["stock_id_other"])
    differs = (own["depth"] - own["depth_other"]).abs() > SAME_DEPTH * is_price
    own = own.assign(
        other=own["input_other"].replace(REVIEWS, "the reviewed workbook"),
        source_row_other=own["source_row_other"] % PART_ROWS,
    )
    for is_clash, clash in (
        (own["keeps_out_other"], "keeps it, or its style, off sale"),
        (is_priced_twice, "gives it a price too"),
        (is_rival & ~is_priced_twice & differs, "gives its style another depth"),
    ):
        words = f"Row {{source_row_other}} of {{other}} {clash}. Remove one of the two rows."
        yield from errors(table, _ID_COLUMNS[table], own[is_clash], words)


def _in_excluded_zones(given: Given, table: str, rows: pd.DataFrame) -> Iterator[Problem]:
    zones = given.lever("exclusions").dropna(subset="price_zone")
    zones = zones.loc[
        zones["product_id"].isna() & zones["product_group"].isna(), ["event_id", "price_zone", "source_row"]
    ]
    if len(zones) and table != REVIEWS:
        pairs = rows.merge(zones.astype({"source_row": "Int64"}), on="price_zone", suffixes=("", "_other"))
        words = (
            "The row names no zone, and row {source_row_other} of exclusions keeps {price_zone} off sale. Name the "
            "zones that it is meant for."
        )
        is_of_event = pairs["event_id_other"].fillna(pairs["event_id"]) == pairs["event_id"]
        yield from errors(table, "price_zone", pairs[is_of_event], words)


def _odd_prices(given: Given, table: str, rows: pd.DataFrame) -> Iterator[Problem]:
    shop, *places = markets(given).to_dict("records")
    decimals = {place["location_id"]: place["price_decimals"] for place in places}
    coin = 10.0 ** -np.array([decimals.get(place, shop["price_decimals"]) for place in rows["location_id"]])
    is_between_coins = (rows["price"] - (rows["price"] / coin).round() * coin).abs() > 1e-6
    odd = rows[(rows["depth"] < 0) | ((rows["depth"] > 0) & is_between_coins)]
    words = "A markdown lies below the full price, in whole coins. Correct it, or the var price_decimals."
    return errors(table, _PRICE_COLUMNS[table], odd.assign(value=odd["price"]), words)


def _of_unlike_locations(rows: pd.DataFrame) -> Iterator[Problem]:
    rows = _by_row(rows, currencies=("exchange_rate", "nunique"), sides=("keeps_out", "nunique"))
    remedy, is_mixed = "Give it a price_zone or a location_id.", rows["currencies"] > 1
    yield from errors("overrides", "price", rows[is_mixed], f"The row names locations in several currencies. {remedy}")
    words = f"This is a markdown in only some of the locations that the row names. {remedy}"
    yield from errors("overrides", "price", rows[~is_mixed & (rows["sides"] > 1)], words)
