"""The merchandiser's workbook: a summary, and every price with its reason and room to overrule it."""

import io
import math
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter

from sellthrough.common.days import FOREVER, date_of
from sellthrough.common.review import (
    DISCOUNT,
    LOCATION,
    NEW_PRICE,
    PLANNED,
    PRICE,
    PRICES_TAB,
    PRODUCT,
    REJECT,
    STAMP_TAB,
)
from sellthrough.exports.sale import Sale

SHEET_ROWS = 1_000_000  # Excel holds little more, and the rest would be dropped without a word
# column: heading, width, format
_PRICE_COLUMNS = {
    "product_id": (PRODUCT, 18, "text"),
    "location_id": (LOCATION, 14, "text"),
    "price_zone": ("Zone", 12, "text"),
    "currency": ("Currency", 10, "text"),
    "product_name": ("Name", 32, "text"),
    "product_group": ("Group", 16, "text"),
    "stock_units": ("Stock", 9, "count"),
    "struck_price": ("Was", 10, "money"),
    "price": (PRICE, 10, "money"),
    "shown_depth": (DISCOUNT, 11, "share"),
    "expected_units": ("Expected units", 16, "count"),
    "expected_profit": ("Expected profit", 16, "money"),
    "arm": ("Set by", 12, "text"),
    "reason": ("Reason", 80, "prose"),
    "reject": (REJECT, 9, "answer"),
    "new_price": (NEW_PRICE, 12, "typed money"),
    "planned_price": (PLANNED[PRICE], 0, "money"),
    "planned_depth": (PLANNED[DISCOUNT], 0, "share"),
}
_IF_GIVEN = ("location_id", "price_zone", "currency")
_HOW_TO_REVIEW = f"Put yes under {REJECT}, or type a {NEW_PRICE}. Save this file in input_dir, and build again."


class Review(NamedTuple):
    plan_stamp: str
    decisions: pd.DataFrame  # those so far


def write_workbook(sale: Sale, files: dict[str, str], review: Review, path: Path) -> None:
    """`files` says, by name, what to do with each of the others in the folder."""
    prices = _with_decisions(sale.decided, review.decisions)
    packed = io.BytesIO()  # packing goes back and forth in the file, which a mounted object store refuses
    with xlsxwriter.Workbook(packed, {"constant_memory": True}) as book:
        places = max((len(text.partition(".")[2]) for text in sale.money(sale.prices["struck_price"])), default=0)
        decimals = "." + "0" * places if places else ""
        patterns = {"text": "@", "count": "#,##0", "money": f"#,##0{decimals}", "share": "0.0%"}
        formats = {name: book.add_format({"num_format": pattern}) for name, pattern in patterns.items()}
        for name, pattern in (("answer", "@"), ("typed money", patterns["money"])):
            formats[name] = book.add_format({"num_format": pattern, "bg_color": "#FFF8DC"})
        formats["heading"] = book.add_format({"bold": True, "valign": "top"})
        formats["prose"] = book.add_format({"num_format": "@", "text_wrap": True})
        formats["note"] = book.add_format({"text_wrap": True, "align": "right"})
        _write_summary(book.add_worksheet("Summary"), sale, files, formats)
        for part, start in enumerate(range(0, max(len(prices), 1), SHEET_ROWS), 1):
            sheet = book.add_worksheet(PRICES_TAB if part == 1 else f"{PRICES_TAB} {part}")
            _write_prices(sheet, prices[start : start + SHEET_ROWS], formats)
        stamp = book.add_worksheet(STAMP_TAB)
        for column, content in enumerate((sale.event_id, review.plan_stamp, len(prices))):
            _write(stamp, 0, column, content, None)
        stamp.hide()
    path.write_bytes(packed.getbuffer())


def _with_decisions(prices: pd.DataFrame, decisions: pd.DataFrame) -> pd.DataFrame:
    """They are written out again, even for products that are now off sale, so that this file can replace the last."""
    decisions = decisions.assign(reject=decisions["is_rejected"].map({True: "yes"})).astype({"stock_id": object})
    off_sale = decisions.loc[~decisions["stock_id"].isin(prices["stock_id"]), ["stock_id", "product_id", "location_id"]]
    rows = pd.concat([prices, off_sale]).sort_values("stock_id", ignore_index=True)
    rows = rows.join(decisions.set_index("stock_id")[["reject", "new_price"]], on="stock_id")
    reason = rows["reason"].fillna("The review keeps it off sale.")
    return rows.assign(reason=reason, planned_price=rows["price"], planned_depth=rows["shown_depth"])


def _write_summary(sheet: Any, sale: Sale, files: dict[str, str], formats: dict[str, Any]) -> None:
    prices = sale.decided
    end = f"to {date_of(sale.last_price_day)}" if sale.last_price_day < FOREVER else "until the stock is gone"
    value, at_sale_prices = (
        (prices[name] * prices["stock_units"] * prices["exchange_rate"]).sum() for name in ("full_price", "price")
    )
    lines = [
        ("Event", sale.event_id, "note"),
        ("Dates", f"{date_of(sale.start_day)} {end}", "note"),
        ("Result", sale.message, "note"),
        ("Products on sale", prices["product_id"].nunique(), "count"),
        ("Stock value asked for", sale.stock_value_target, "count"),
        ("Stock value on sale", value, "count"),
        ("Average discount asked for", sale.stock_depth_target, "share"),
        ("Average discount", 1 - at_sale_prices / value if value else None, "share"),
        ("Expected units", prices["expected_units"].sum(skipna=False), "count"),
        ("Expected profit", prices["expected_profit"].sum(skipna=False), "count"),
        ("To change a price", _HOW_TO_REVIEW, "note"),
        *((name, use, "note") for name, use in files.items()),
    ]
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, 1, 70)
    for row, (label, content, kind) in enumerate(lines):
        _write(sheet, row, 0, label, formats["heading"])
        _write(sheet, row, 1, content, formats[kind])


def _write_prices(sheet: Any, prices: pd.DataFrame, formats: dict[str, Any]) -> None:
    columns = {
        name: look for name, look in _PRICE_COLUMNS.items() if name not in _IF_GIVEN or prices[name].notna().any()
    }
    for column, (heading, width, kind) in enumerate(columns.values()):
        sheet.set_column(column, column, width, formats[kind], {"hidden": not width})
        _write(sheet, 0, column, heading, formats["heading"])
    styles = [formats[kind] for *_, kind in columns.values()]
    for row, cells in enumerate(prices[list(columns)].to_numpy().tolist(), 1):
        for column, content in enumerate(cells):
            _write(sheet, row, column, content, styles[column])
    reject = list(columns).index("reject")
    sheet.data_validation(1, reject, max(len(prices), 1), reject, {"validate": "list", "source": ["yes", "no"]})
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(prices), len(styles) - 1)


def _write(sheet: Any, row: int, column: int, content: Any, style: Any) -> None:
    """Text is written as text, so none of it can become a formula or a link."""
    if isinstance(content, str):
        # XlsxWriter would take text within <r> tags for its own markup.
        sheet.write_string(row, column, f" {content}" if content.startswith("<r>") else content, style)
    elif content is not None and math.isfinite(content):
        sheet.write_number(row, column, content, style)
