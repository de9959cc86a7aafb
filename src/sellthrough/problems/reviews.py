"""The problems of reviewed workbooks."""

from collections.abc import Iterator

import pandas as pd

from sellthrough.problems.problem import Problem, errors, warnings
from sellthrough.settings.tables import REVIEWS

LEAST_SHARE = 0.5  # a typed price below this share of the planned one is taken for a slip of the decimal point
STAND_IN_SHARE = 0.4  # a product that was off sale has no planned price, so this share of its full price stands in


def check_reviews(
    reviews: pd.DataFrame, events: pd.DataFrame, ledger: pd.DataFrame, full_prices: pd.Series
) -> Iterator[Problem]:
    """`events` is stg_sellthrough__events, `ledger` has a row for each entry, and `full_prices` are by stock_id."""
    rows = reviews.merge(events[["event_id", "plan_stamp", "is_past"]], "left", "event_id", suffixes=("", "_now"))
    runs = pd.MultiIndex.from_frame(ledger.loc[ledger["fate"] == "standing", ["event_id", "start_date"]])
    rows = rows.assign(
        is_over=rows["is_past"].ne(False),
        is_older=rows["plan_stamp"] != rows["plan_stamp_now"],
        is_published=pd.MultiIndex.from_frame(rows[["event_id", "run_date"]]).isin(runs),
    )
    books = rows.groupby(["event_id", "file_name"], as_index=False).agg(
        count=("is_decision", "sum"), **{name: (name, "any") for name in ("is_over", "is_older", "is_published")}
    )
    is_settled = books["is_published"] & (books["is_older"] | books["is_over"])
    words = (
        "{file_name} reviews a run of {event_id} that is already published, so it is no longer read. "
        "Any decisions that were published with that run last until their dates without it."
    )
    yield from warnings(REVIEWS, None, books[is_settled], words)
    books = books[~is_settled]
    has_decisions, older = books["count"] > 0, "{file_name} reviews an older plan of {event_id}"
    words = (
        f"{older}: its terms, the products or the sales have changed since, and that plan was not published. Copy its "
        "{count:decision|# decisions} to the new prices.xlsx, which you get by removing this one and building again."
    )
    yield from errors(REVIEWS, None, books[books["is_older"] & ~books["is_over"] & has_decisions], words)
    unused = books[books["is_over"] | (books["is_older"] & ~has_decisions)]
    yield from warnings(REVIEWS, None, unused, f"{older}, and is not used. Remove it.")

    current = books[~books["is_older"]]
    rivals = current.groupby("event_id", as_index=False).agg(
        first=("file_name", "min"), last=("file_name", "max"), count=("count", "max")
    )
    words = "{first} and {last} both review {event_id}. Keep the later one, which lists the earlier decisions too."
    yield from errors(REVIEWS, None, rivals[(rivals["first"] != rivals["last"]) & (rivals["count"] > 0)], words)
    rows = rows[rows["file_name"].isin(current["file_name"])]
    yield from _dates(rows.assign(value=rows["until"]).dropna(subset="until"))
    yield from _decisions(rows[rows["is_decision"]], full_prices)


def _dates(rows: pd.DataFrame) -> Iterator[Problem]:
    words = "The row has a date and no decision. Put yes under Reject, type a New price, or empty this cell."
    yield from errors(REVIEWS, "Until", rows[~rows["is_decision"]], words)
    words = "The run starts on {run_date}, so a decision cannot end before then. Give the last day on which it holds."
    yield from errors(REVIEWS, "Until", rows[rows["until"] < rows["run_date"]], words)


def _decisions(rows: pd.DataFrame, full_prices: pd.Series) -> Iterator[Problem]:
    full_price = full_prices.reindex(rows["stock_id"]).set_axis(rows.index)
    words = "This id is not in products. Put back the one that {file_name} was written with."
    yield from errors(REVIEWS, "Product", rows.assign(value=rows["stock_id"])[full_price.isna()], words)
    rows, planned = rows.assign(value=rows["new_price"]), rows["planned_price"]
    words = "The row is rejected and has a new price too. Empty one of the two in {file_name}."
    yield from errors(REVIEWS, "New price", rows[rows["is_rejected"] & rows["new_price"].notna()], words)
    is_low = full_price.notna() & (rows["new_price"] < LEAST_SHARE * planned.fillna(STAND_IN_SHARE * full_price))
    for is_so, low in (
        (planned.notna(), "under half of the planned {planned_price}"),
        (planned.isna(), "far below the full price"),
    ):
        words = (
            f"This is {low}, and may be mistyped. Correct it in {{file_name}}, or if it is meant, put it in overrides."
        )
        yield from errors(REVIEWS, "New price", rows[is_low & is_so], words)
