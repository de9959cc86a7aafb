"""The merchandiser's workbook: a summary, and every price with its reason."""

import math
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from sellthrough.exports.sale import FOREVER, Sale, date_of

SHEET_ROWS = 1_000_000  # Excel holds little more, and the rest would be dropped without a word
# column: heading, width, format
_PRICE_COLUMNS = {
    "product_id": ("Product", 18, "text"),
    "product_name": ("Name", 32, "text"),
    "product_group": ("Group", 16, "text"),
    "stock_units": ("Stock", 9, "count"),
    "struck_price": ("Was", 10, "money"),
    "price": ("Price", 10, "money"),
    "shown_depth": ("Discount", 11, "share"),
    "expected_units": ("Expected units", 16, "count"),
    "expected_profit": ("Expected profit", 16, "money"),
    "arm": ("Set by", 12, "text"),
    "reason": ("Reason", 120, "text"),
}


def write_workbook(sale: Sale, files: dict[str, str], path: Path) -> None:
    """`files` says, by name, what to do with each of the others in the folder."""
    prices = sale.prices
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        places = int(sale.money(prices["struck_price"]).str.partition(".")[2].str.len().max())
        decimals = "." + "0" * places if places else ""
        patterns = {"text": "@", "count": "#,##0", "money": f"#,##0{decimals}", "share": "0.0%"}
        formats = {name: book.add_format({"num_format": pattern}) for name, pattern in patterns.items()}
        formats["heading"] = book.add_format({"bold": True, "valign": "top"})
        formats["note"] = book.add_format({"text_wrap": True, "align": "right"})
        _write_summary(book.add_worksheet("Summary"), sale, files, formats)
        for part, start in enumerate(range(0, len(prices), SHEET_ROWS), 1):
            sheet = book.add_worksheet("Prices" if part == 1 else f"Prices {part}")
            _write_prices(sheet, prices[start : start + SHEET_ROWS], formats)


def _write_summary(sheet: Any, sale: Sale, files: dict[str, str], formats: dict[str, Any]) -> None:
    prices = sale.prices
    end = f"to {date_of(sale.last_price_day)}" if sale.last_price_day < FOREVER else "until the stock is gone"
    value = (prices["full_price"] * prices["stock_units"]).sum()
    lines = [
        ("Event", sale.event_id, "note"),
        ("Dates", f"{date_of(sale.start_day)} {end}", "note"),
        ("Result", sale.message, "note"),
        ("Products on sale", len(prices), "count"),
        ("Stock value asked for", sale.stock_value_target, "count"),
        ("Stock value on sale", value, "count"),
        ("Average discount asked for", sale.stock_depth_target, "share"),
        ("Average discount", 1 - (prices["price"] * prices["stock_units"]).sum() / value, "share"),
        ("Expected units", prices["expected_units"].sum(skipna=False), "count"),
        ("Expected profit", prices["expected_profit"].sum(skipna=False), "count"),
        *((name, use, "note") for name, use in files.items()),
    ]
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, 1, 70)
    for row, (label, content, kind) in enumerate(lines):
        _write(sheet, row, 0, label, formats["heading"])
        _write(sheet, row, 1, content, formats[kind])


def _write_prices(sheet: Any, prices: pd.DataFrame, formats: dict[str, Any]) -> None:
    for column, (heading, width, _) in enumerate(_PRICE_COLUMNS.values()):
        sheet.set_column(column, column, width)
        _write(sheet, 0, column, heading, formats["heading"])
    styles = [formats[kind] for *_, kind in _PRICE_COLUMNS.values()]
    for row, cells in enumerate(prices[list(_PRICE_COLUMNS)].to_numpy().tolist(), 1):
        for column, content in enumerate(cells):
            _write(sheet, row, column, content, styles[column])
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(prices), len(styles) - 1)


def _write(sheet: Any, row: int, column: int, content: Any, style: Any) -> None:
    """Text is written as text, so none of it can become a formula or a link."""
    if isinstance(content, str):
        # XlsxWriter would take text within <r> tags for its own markup.
        sheet.write_string(row, column, f" {content}" if content.startswith("<r>") else content, style)
    elif content is not None and math.isfinite(content):
        sheet.write_number(row, column, content, style)
