"""From a row for each size and location to one for each style in a zone, as the workbook and the report show them."""

from itertools import takewhile

import pandas as pd

CHANGE_WORDS = {
    "new_cut": "New cut",
    "deeper_cut": "Deeper cut",
    "rise": "Price rise",
    "ended": "Markdown ends",
    "unchanged": "Unchanged",
}
_OTHER_PRICES = " Some of its sizes or locations have another price, at the same discount."
_REVIEW_WORDS = {
    "rejected": "Rejected until ",
    "typed": "Price typed, until ",
    "set_aside": "Typed price set aside, until ",
}


def by_style(rows: pd.DataFrame, *sums: str) -> pd.DataFrame:
    """Largest money first. A style has the cells of its size that `has_answer`, or else whose change is largest.

    Its stock, its `change_value` and the columns in `sums` are of all its sizes.
    """
    value = (rows["previous_price"] - rows["price"]) * rows["stock_units"] * rows["exchange_rate"]
    rows = rows.assign(change_value=value.where(rows["change"].notna(), 0).fillna(0).round(2))
    order = pd.DataFrame(
        {
            "has_no_answer": ~rows["has_answer"],
            "has_no_price": rows["price"].isna(),
            "money": -rows["change_value"].abs(),
            "id": rows["stock_id"],
        }
    )
    rows = rows.loc[order.sort_values(list(order)).index]
    items = rows.groupby("item_id", sort=False)
    styles = rows.drop_duplicates("item_id").set_index("item_id")
    styles = styles.assign(
        **items[["stock_units", "change_value", *sums]].sum(min_count=1),
        count_sizes=items["product_id"].nunique(),
        reason=styles["reason"].mask(items["price"].nunique() > 1, styles["reason"] + _OTHER_PRICES),
        style=styles["style_id"].fillna(styles["product_id"]),
    )
    # The sizes' names differ only in how they end, as in "Rust coat - M".
    names = rows[rows["item_id"].isin(styles.index[styles["count_sizes"] > 1])].dropna(subset="product_name")
    shared = names.groupby("item_id")["product_name"].agg(["min", "max"])
    styles.update(pd.Series(map(_shared_name, shared["min"], shared["max"]), shared.index, "str", "product_name"))
    styles = styles.assign(money=-styles["change_value"].abs()).reset_index()
    return styles.sort_values(["money", "item_id"], ignore_index=True).drop(columns="money")


def _shared_name(first: str, last: str) -> str:
    shared = takewhile(lambda pair: pair[0] == pair[1], zip(first.split(), last.split(), strict=False))
    return " ".join(word for word, _ in shared).rstrip(" -,/(") or first


def review_words(decision: pd.Series, until: pd.Series) -> pd.Series:
    words = decision.map(_REVIEW_WORDS).astype("str") + pd.to_datetime(until).dt.strftime("%Y-%m-%d").astype("str")
    return words.mask(decision == "ended", "An earlier decision is ended")
