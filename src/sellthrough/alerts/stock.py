"""Stock should be the last published week's, less what has sold since. Returns and deliveries may add to it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sellthrough.alerts import words
from sellthrough.alerts.ids import closed_locations
from sellthrough.alerts.week import Doubt, Week

MOST_HELD = 0.5  # a delivery may reach many products, and a week's wait does them little harm
_HAS_AND_SHOULD = "has {} units where {} were expected"


def check_stock(week: Week) -> Iterator[Doubt]:
    book = stock_book(week)
    scaled = _scaled(week, book)
    yield from scaled
    book = book[~scaled[0].rows[book.index]] if scaled else book
    yield from _surplus(week, book)
    if week.is_whole:
        yield from _shortage(week, book)
        yield from _sold_twice(week, book)


def stock_book(week: Week) -> pd.DataFrame:
    """For each product that can be reconciled, its stock then and now, its sales since, and its usual sales.

    A pool's stock is shared out anew each week, so its locations all have the figures of the whole pool. Stock that
    was doubted has two figures, as exported and as counted. Today's stock shows which of them was right.
    """
    now, then = week.now, week.then
    book = pd.DataFrame(
        {
            "exported": then["stock_units"],
            "counted": then["counted_units"].fillna(then["stock_units"]),
            "now": now["stock_units"],
            "sold": now["units_since"],
            "received": now["received_since"],
            "weekly": now["past_month_units"] / 4,
            "cleared": now.index.isin(week.being_cleared),
        }
    )
    is_open = week.is_live & ~now["location_id"].isin(closed_locations(week))
    pools = book.groupby(now["pool_id"].fillna(now.index.to_series()))
    is_known = pools["exported"].transform("count") == pools["now"].transform("count")
    own, book = book, pools.transform("sum")
    implied = book["now"] + book["sold"] - book["received"]
    was_wrong = (book["counted"] - implied).abs() < (book["exported"] - implied).abs()
    book["then"], book["own_then"] = (rows["counted"].where(was_wrong, rows["exported"]) for rows in (book, own))
    # A delivery counts as far as the stock shows it, since it may be late or short.
    arrived = ((implied - book["then"]) / book["received"] + 1).clip(0, 1).fillna(0)
    book["then"] += arrived * book["received"]
    book["own_then"] += arrived * own["received"]
    book["is_being_cleared"] = book.pop("cleared") > 0
    book = book[is_open & is_known & week.is_recent & (week.days_since >= 0)]
    book["expected"] = (book["then"] - book["sold"]).clip(lower=0)
    book["fall"] = book["then"] - book["now"]
    return book


def _common_factor(now: pd.Series, expected: pd.Series, least: float) -> tuple[float, pd.Series]:
    """The factor that most of the differences share, and the rows that have it. No delivery or sale looks like that."""
    ratio = (now / expected)[(expected >= 10) & (now > 0)]
    ratio = ratio[(ratio > least) | (ratio < 1 / least)]
    factor = ratio.median()
    has_it = ((now - factor * expected).abs() <= 0.5 + 0.02 * now) & (now != expected)
    telling = ratio.index[has_it[ratio.index]]
    return factor, has_it & (len(telling) > len(ratio) / 2 and expected[telling].nunique() >= 5)


def _rows(week: Week, rows: pd.Series) -> pd.Series:
    return rows.reindex(week.now.index, fill_value=False)


def _believed(book: pd.DataFrame, rows: pd.Series, remembered: pd.Series) -> pd.DataFrame:
    """This week's plan counts the expected stock. Next week's stock is compared with that and the remembered one."""
    expected = (book["own_then"] * book["expected"] / book["then"]).fillna(0)
    return pd.DataFrame({"counted_units": expected, "stock_units": remembered}).loc[rows.index[rows]]


def _scaled(week: Week, book: pd.DataFrame) -> list[Doubt]:
    factor, rows = _common_factor(book["now"], book["expected"], least=1.15)
    if not (rows := _rows(week, rows)).any():
        return []
    have = f"have {factor:.2g} times the stock that their sales leave from the last published week"
    found = week.describe(rows, have, _HAS_AND_SHOULD, book["now"], book["expected"], show=words.whole)
    finding = f"In products, {found}. Check that stock_units is in single units, and counts each warehouse once."
    believed = _believed(book, rows, (week.now["stock_units"] / factor).round())
    return [Doubt("stock_scaled", rows, finding, MOST_HELD, believed, is_of_stock_or_sales=True)]


def _surplus(week: Week, book: pd.DataFrame) -> Iterator[Doubt]:
    """The plan counts the expected stock for a week, as a cut for stock that is not there could never be taken back.

    A large surplus also holds the product. A small one is doubted only in a clearance, which shops seldom refill.
    A delivery that follows the rate of sale, or that refills an empty shelf, raises no doubt.
    """
    surplus = book["now"] - book["expected"]
    usual = np.maximum(book["weekly"], 7 * book["sold"] / max(week.days_since, 7))
    was_held = week.then["is_held"].fillna(False).astype(bool)[book.index]

    def is_over(share: float, weeks_of_sales: float) -> pd.Series:
        is_large = (surplus >= np.maximum(share * book["expected"], 10)) & (surplus > weeks_of_sales * usual)
        return is_large & ((book["expected"] > 0) | was_held)

    is_large = is_over(0.75, 4)
    is_refill = is_over(0.2, 1.5) & ~is_large & book["is_being_cleared"]
    # Nobody orders a year's sales on top of what there is, so that stays in doubt until it is accepted.
    remembered = (book["expected"] / book["now"]).where(is_over(0.75, 52), 1) * week.now["stock_units"]
    for check, is_found, have, most_held in (
        ("stock_refilled", is_refill, "are being cleared and have more", None),
        ("stock_surplus", is_large, "have far more", MOST_HELD),
    ):
        if (rows := _rows(week, is_found)).any():
            have += " stock than their sales leave from the last published week"
            found = week.describe(rows, have, _HAS_AND_SHOULD, book["now"], book["expected"], show=words.whole)
            finding = f"In products, {found}. Check that so much was delivered, and list it in receipts."
            believed = _believed(book, rows, remembered)
            yield Doubt(check, rows, finding, most_held, believed, is_of_stock_or_sales=True)


def _shortage(week: Week, book: pd.DataFrame) -> Iterator[Doubt]:
    """Stock that has gone with no sale means that either the stock or the sales are short. A transfer is neither."""
    unexplained = book["expected"] - book["now"]
    in_all = unexplained.groupby(week.now["product_id"]).transform("sum")
    book = book.assign(
        missing=np.minimum(unexplained, in_all).clip(lower=0), usual=book["weekly"] * week.days_since / 7
    )
    is_short = (book["missing"] > np.maximum(book["then"] / 4, 2 * book["usual"])) & (book["missing"] >= 5)
    # Less was sold than usual, and the stock says that more was: for a product, or over many that each sell little.
    rest = book[~is_short]
    for part in (rest.index, *week.parts, np.zeros(len(rest))):
        total = rest[["missing", "sold", "usual"]].groupby(part).transform("sum")
        has_gap = (total["missing"] > 0.25 * (total["missing"] + total["sold"])) & (total["missing"] >= 10)
        is_quiet = total["sold"] < 0.85 * total["usual"] - np.sqrt(total["usual"])
        is_short |= (has_gap & is_quiet).reindex(book.index, fill_value=False)
    if (rows := _rows(week, is_short)).any():
        have = "have lost more stock since the last published week than they have sold"
        found = week.describe(rows, have, "has lost {} units and sold {}", book["fall"], book["sold"], show=words.whole)
        finding = (
            f"Between products and sales, {found}. Check stock_units, and that no day or store is missing in sales."
        )
        believed = _believed(book, rows, week.now["stock_units"])
        yield Doubt("stock_short", rows, finding, believed=believed, is_of_stock_or_sales=True)


def _sold_twice(week: Week, book: pd.DataFrame) -> Iterator[Doubt]:
    factor, rows = _common_factor(book["sold"], book["fall"], least=1.9)
    if factor > 1 and (rows := _rows(week, rows)).any():
        have = f"have sold {factor:.2g} times the stock that they have lost since the last published week"
        found = week.describe(rows, have, "has sold {} units and lost {}", book["sold"], book["fall"], show=words.whole)
        finding = f"In sales, {found}. Check that no line is there twice, and that units_sold is in single units."
        yield Doubt("sales_scaled", rows, finding, is_of_stock_or_sales=True)
