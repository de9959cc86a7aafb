"""The rows and columns of the two tabs that a merchandiser can fill in."""

from typing import NamedTuple

import pandas as pd

from sellthrough.common.review import DISCOUNT, LOCATION, NEW_PRICE, PLANNED, PRICE, PRODUCT, REJECT, UNTIL
from sellthrough.exports.styles import CHANGE_WORDS, by_style, review_words


class Look(NamedTuple):
    heading: str
    width: int  # 0 hides it
    kind: str


_ANSWERS = {"reject": Look(REJECT, 9, "answer"), "new_price": Look(NEW_PRICE, 12, "typed money")}
_UNTIL = {"until": Look(UNTIL, 12, "typed date")}
_PLANNED = {"planned_price": Look(PLANNED[PRICE], 0, "money"), "planned_depth": Look(PLANNED[DISCOUNT], 0, "share")}
# Scripts may read this tab by position, so new columns go last.
PRICE_COLUMNS = {
    "product_id": Look(PRODUCT, 18, "text"),
    "location_id": Look(LOCATION, 14, "text"),
    "price_zone": Look("Zone", 12, "text"),
    "currency": Look("Currency", 10, "text"),
    "product_name": Look("Name", 32, "text"),
    "product_group": Look("Group", 16, "text"),
    "stock_units": Look("Stock", 9, "count"),
    "struck_price": Look("Was", 10, "money"),
    "price": Look(PRICE, 10, "money"),
    "shown_depth": Look(DISCOUNT, 11, "share"),
    "expected_units": Look("Expected units", 16, "count"),
    "expected_profit": Look("Expected profit", 16, "money"),
    "arm": Look("Set by", 12, "text"),
    "reason": Look("Reason", 80, "prose"),
    **_ANSWERS,
    **_PLANNED,
    **_UNTIL,
    "previous_price": Look("Current price", 14, "money"),
    "change_words": Look("Change", 13, "text"),
    "review_words": Look("Review", 28, "text"),
    "style_id": Look("Style", 18, "text"),
    "department": Look("Department", 16, "text"),
}
CHANGE_COLUMNS = {
    "style": Look("Style", 16, "text"),
    "product_name": Look("Name", 26, "text"),
    "price_zone": Look("Zone", 12, "text"),
    "currency": Look("Currency", 10, "text"),
    "department": Look("Department", 14, "text"),
    "product_group": Look("Group", 13, "text"),
    "change_words": Look("Change", 12, "text"),
    "count_sizes": Look("Sizes", 8, "count"),
    "stock_units": Look("Stock", 9, "count"),
    "previous_price": Look("Current price", 14, "money"),
    "price": Look(PRICE, 10, "money"),
    "shown_depth": Look(DISCOUNT, 11, "share"),
    "change_value": Look("Money off stock", 22, "count"),
    **_ANSWERS,
    **_UNTIL,
    "review_words": Look("Review", 28, "text"),
    "reason": Look("Reason", 90, "prose"),
    "product_id": Look(PRODUCT, 0, "text"),
    "location_id": Look(LOCATION, 0, "text"),
    **_PLANNED,
}
IF_GIVEN = ("location_id", "price_zone", "currency", "style_id", "department", "review_words")


def tab_rows(products: pd.DataFrame, decisions: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Those of the prices and of the changes. `decisions` are the run's rows of reviewed_products.

    This run's answers are written out again where they were typed, even for products that are now off sale, so that
    the new workbook can take the place of the last.
    """
    names = ["stock_id", "item_id", "product_id", "location_id", "product_name", "style_id"]
    names += ["price_zone", "product_group", "department", "stock_units"]
    is_listed = (decisions["stock_units"] > 0) | decisions["answer"].notna()
    off_sale = decisions.loc[is_listed & ~decisions["stock_id"].isin(products["stock_id"]), names]
    rows = pd.concat([products, off_sale]).sort_values("stock_id", ignore_index=True)
    own = decisions.set_index("stock_id").reindex(rows["stock_id"]).set_axis(rows.index)
    rows = rows.assign(
        item_id=rows["item_id"].fillna(rows["stock_id"]),
        previous_price=rows["current_price"],
        change_words=rows["change"].map(CHANGE_WORDS),
        reason=rows["reason"].fillna("It is not on sale."),
        planned_price=rows["price"],
        planned_depth=rows["shown_depth"],
        review_words=review_words(own["review"], own["until_date"]),
    )
    answers = pd.DataFrame(
        {
            "reject": own["answer"].map({"rejected": "yes", "set_aside": "yes", "ended": "no"}),
            "new_price": own["new_price"],
            "until": own["typed_until_date"],
        }
    )[own["answer"].notna()]
    is_by_style = own["is_by_style"].eq(True)
    styles = by_style(rows.join(answers[is_by_style[answers.index]]).assign(has_answer=is_by_style))
    is_shown = styles["item_id"].isin(rows.loc[rows["change"].ne("unchanged") | own["review"].notna(), "item_id"])
    return rows.join(answers[~is_by_style[answers.index]]), styles[is_shown]
