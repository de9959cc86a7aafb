"""The problems of `sales`."""

import json
from collections.abc import Iterator

import pandas as pd

from sellthrough.common.counting import ROWS_LIKE_THIS
from sellthrough.problems.given import Given
from sellthrough.problems.keys import unknown_products
from sellthrough.problems.problem import ERROR, WARNING, Problem, errors, once, problems

# The severity, the column, a condition on a row, and what follows. Sales are long, so each is one problem with a count.
_FAULTS = (
    (
        ERROR,
        "week",
        "week is null and units_sold is not null",
        "have no date. Fill it in, or give the answer fill_down.",
    ),
    (
        ERROR,
        "units_sold",
        "units_sold is null and week <= {last_date}",
        "have no units. Write 0 if nothing sold, or remove the row.",
    ),
    (WARNING, "product_id", "product_id is null", "have no product, and are left out."),
    (WARNING, "units_sold", "units_sold < 0", "are returns. They are taken off the units of the same week."),
    (
        WARNING,
        "selling_price",
        "selling_price <= 0",
        "have a price of 0 or less. Their units count; the price does not.",
    ),
    (WARNING, "full_price", "full_price <= 0", "have a full price of 0 or less. The one in products is used."),
    (WARNING, "opening_stock", "opening_stock < 0", "have negative stock, which counts as none."),
)


def check_sales(given: Given) -> Iterator[Problem]:
    yield from _faulty_cells(given)
    if given.products.empty:  # which has its own error, and would make every id unknown
        return
    known = given.products["product_id"]
    strangers = summed(given.sold[~given.sold["product_id"].isin(known)], "product_id")
    yield from unknown_products("sales", strangers, known)
    yield from _known_by_another_column(given, strangers)
    yield from _negative_totals(given)
    words = (
        "No row holds the sales of a product that is in products. Give at least one week, with the same ids and "
        "locations. Map a column that is no store to ignore in the var column_names."
    )
    has_no_sales = pd.isna(given.sales_end.last_date) and given.notes_of("sales", ERROR).empty
    yield from errors("sales", "product_id", once(has_no_sales), words)


def _severity(given: Given) -> str:
    return ERROR if given.settings.ask_about_columns else WARNING


def _known_by_another_column(given: Given, strangers: pd.DataFrame) -> Iterator[Problem]:
    """Most of the sales have ids that the catalogue holds in some other column, such as its barcodes."""
    most = given.sold["count"].sum() / 2
    if strangers["count"].sum() <= most:
        return
    catalogue = given.query("select * from {products} where severity is null")
    columns = given.notes_of("products", "column")
    for note in columns[columns["message"] != "product_id"].itertuples():  # unknown_products speaks for that one
        cells = catalogue.get(note.message, pd.Series()).dropna().astype("str").str.removesuffix(".0").str.lstrip("0")
        if strangers.loc[strangers["product_id"].str.lstrip("0").isin(cells), "count"].sum() > most:
            found = once(header=note.problem_column, setting=json.dumps(note.problem_column, ensure_ascii=False))
            words = (
                "Most of these ids are in the column {header} of products, and not in its product_id. If that is the "
                "id, set {{column_names: {{products: {{{setting}: product_id}}}}}}. If not, export the same id in both."
            )
            yield from problems(_severity(given), "sales", "product_id", found, words)


def _negative_totals(given: Given) -> Iterator[Problem]:
    """As in a list of stock movements, where a sale is negative."""
    totals = given.sold[given.sold["is_listed"] & (given.sold["units"].abs() > 0)]["units"]
    words = (
        "The units add up to less than 0 for {count} of {of} products. If sales are written as negative, keep their "
        "rows alone and set {{input_answers: {{sales: {{multiply_units: -1}}}}}}. If not, export the sales too."
    )
    found = once((totals < 0).mean() > 0.5, count=(totals < 0).sum(), of=len(totals))
    yield from problems(_severity(given), "sales", "units_sold", found, words)


def summed(rows: pd.DataFrame, key: str) -> pd.DataFrame:
    """Rows that each stand for a `count` of an input's, with one for each value of the key."""
    sums = {"count": "sum", "source_row": "min"} | ({} if key == "product_id" else {"product_id": "min"})
    return rows.groupby(key, dropna=False, as_index=False).agg(sums)


def _faulty_cells(given: Given) -> Iterator[Problem]:
    last_date = given.sales_end.last_date
    literal = "null" if pd.isna(last_date) else f"date '{last_date:%Y-%m-%d}'"
    found = given.query(
        " union all ".join(
            f"select {at} as fault, count(*) as count, min(source_row) as source_row, "
            f"cast(min_by({column}, source_row) as string) as value "
            f"from {{sales}} where severity is null and {condition.format(last_date=literal)} having count(*) > 0"
            for at, (_, column, condition, _) in enumerate(_FAULTS)
        )
    )
    for at, rows in found.groupby("fault"):
        severity, column, _, words = _FAULTS[at]
        yield from problems(severity, "sales", column, rows, f"{ROWS_LIKE_THIS} {words}")
