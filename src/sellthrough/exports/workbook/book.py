"""The merchandiser's workbook: what changes, a summary, and every price with its reason and room to overrule it."""

import io
import math
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter

from sellthrough.common.counting import Count, count_products
from sellthrough.common.days import FOREVER, date_of
from sellthrough.common.review import CHANGES_TAB, DATES, NEW_PRICE, PRICES_TAB, REJECT, STAMP_TAB, SUMMARY_TAB, UNTIL
from sellthrough.exports.sale import Sale
from sellthrough.exports.styles import CHANGE_WORDS
from sellthrough.exports.workbook.tabs import CHANGE_COLUMNS, IF_GIVEN, PRICE_COLUMNS, Look, tab_rows

SHEET_ROWS = 1_000_000  # Excel holds little more, and the rest would be dropped without a word
Line = tuple[str, Any, str]  # of the summary: its label, its content and that one's format


class Review(NamedTuple):
    plan_stamp: str
    decisions: pd.DataFrame  # those in force
    weeks: int  # for which one lasts, unless it has a date
    season_cash: float
    cash_with_no_cut: float


def write_workbook(sale: Sale, files: dict[str, str], review: Review, path: Path) -> None:
    """`files` says, by name, what to do with each of the others in the folder."""
    prices, changes = tab_rows(sale.decided, review.decisions)
    packed = io.BytesIO()  # packing goes back and forth in the file, which a mounted object store refuses
    with xlsxwriter.Workbook(packed, {"constant_memory": True}) as book:
        formats = _formats(book, sale)
        lines = [*_summary(sale), *((name, use, "note") for name, use in files.items())]
        _write_summary(book.add_worksheet(SUMMARY_TAB), [*lines, *_overview(sale, review)], formats)
        for name, rows, columns in ((PRICES_TAB, prices, PRICE_COLUMNS), (CHANGES_TAB, changes, _change_columns(sale))):
            for part, start in enumerate(range(0, max(len(rows), 1), SHEET_ROWS), 1):
                sheet = book.add_worksheet(name if part == 1 else f"{name} {part}")
                _write_rows(sheet, rows[start : start + SHEET_ROWS], columns, formats)
        book.get_worksheet_by_name(CHANGES_TAB).activate()
        stamp, start_date = book.add_worksheet(STAMP_TAB), str(date_of(sale.start_day))
        for column, content in enumerate((sale.event_id, review.plan_stamp, len(prices), len(changes), start_date)):
            _write(stamp, 0, column, content, None)
        stamp.hide()
    path.write_bytes(packed.getbuffer())


def _change_columns(sale: Sale) -> dict[str, Look]:
    """Where the rows have currencies of their own, a sum of money says that it is in the shop's."""
    money = CHANGE_COLUMNS["change_value"]
    in_currency = money._replace(heading=f"{money.heading} ({sale.currency})")
    return CHANGE_COLUMNS | ({"change_value": in_currency} if sale.products["currency"].notna().any() else {})


def _formats(book: Any, sale: Sale) -> dict[str, Any]:
    places = max((len(text.partition(".")[2]) for text in sale.money(sale.prices["struck_price"])), default=0)
    money = "#,##0" + ("." + "0" * places if places else "")
    patterns = {"text": "@", "count": "#,##0", "money": money, "share": "0.0%"}
    typed = {"answer": "@", "typed money": money, "typed date": "yyyy-mm-dd"}
    looks: dict[str, dict[str, Any]] = {
        **{name: {"num_format": pattern} for name, pattern in patterns.items()},
        **{name: {"num_format": pattern, "bg_color": "#FFF8DC"} for name, pattern in typed.items()},
        "heading": {"bold": True},
        "prose": {"num_format": "@", "text_wrap": True},
        "note": {"text_wrap": True, "align": "right"},
    }
    return {name: book.add_format(look | {"valign": "top"}) for name, look in looks.items()}


def _summary(sale: Sale) -> list[Line]:
    prices = sale.decided
    end = f"to {date_of(sale.last_price_day)}" if sale.last_price_day < FOREVER else "until the stock is gone"
    value, at_sale_prices = (
        (prices[name] * prices["stock_units"] * prices["exchange_rate"]).sum() for name in ("full_price", "price")
    )
    how = (
        f"Put yes under {REJECT}, or type a {NEW_PRICE}, in the tab {CHANGES_TAB} or {PRICES_TAB}. "
        "Save this file with the other inputs, and build again."
    )
    return [
        ("Event", sale.event_id, "note"),
        (DATES, f"{date_of(sale.start_day)} {end}", "note"),
        ("Result", sale.message, "note"),
        ("Products on sale", prices["product_id"].nunique(), "count"),
        ("Stock value asked for", sale.stock_value_target, "count"),
        ("Stock value on sale", value, "count"),
        ("Average discount asked for", sale.stock_depth_target, "share"),
        ("Average discount", 1 - at_sale_prices / value if value else None, "share"),
        ("Expected units", prices["expected_units"].sum(skipna=False), "count"),
        ("Expected profit", prices["expected_profit"].sum(skipna=False), "count"),
        ("To change a price", how, "note"),
    ]


def _overview(sale: Sale, review: Review) -> list[Line]:
    lasts = f"for {Count(review.weeks):# week|# weeks}" if review.weeks else "for this run"
    how = f"It lasts {lasts}, or to the date under {UNTIL}. To end an earlier one, put no under {REJECT}."
    lines: list[Line] = [("How long a decision lasts", how, "note")]
    for kind, words in CHANGE_WORDS.items():
        if len(rows := sale.decided[sale.decided["change"] == kind]):
            lines.append((words, count_products(rows), "note"))
    if pd.notna(review.season_cash):
        lines += [
            ("The season's cash by exit", review.season_cash, "count"),
            ("The same with no further cut", review.cash_with_no_cut, "count"),
            ("Which weeks", "Expected units and profit are of this run's weeks alone, and not of the season.", "note"),
        ]
    return lines


def _write_summary(sheet: Any, lines: list[Line], formats: dict[str, Any]) -> None:
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, 1, 70)
    for row, (label, content, kind) in enumerate(lines):
        _write(sheet, row, 0, label, formats["heading"])
        _write(sheet, row, 1, content, formats[kind])


def _write_rows(sheet: Any, rows: pd.DataFrame, looks: dict[str, Look], formats: dict[str, Any]) -> None:
    columns = {name: look for name, look in looks.items() if name not in IF_GIVEN or rows[name].notna().any()}
    for column, (heading, width, kind) in enumerate(columns.values()):
        sheet.set_column(column, column, width, formats[kind], {"hidden": not width})
        _write(sheet, 0, column, heading, formats["heading"])
    styles = [formats[look.kind] for look in columns.values()]
    for row, cells in enumerate(rows[list(columns)].to_numpy().tolist(), 1):
        for column, content in enumerate(cells):
            _write(sheet, row, column, content, styles[column])
    reject = list(columns).index("reject")
    sheet.data_validation(1, reject, max(len(rows), 1), reject, {"validate": "list", "source": ["yes", "no"]})
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), len(styles) - 1)


def _write(sheet: Any, row: int, column: int, content: Any, style: Any) -> None:
    """Text is written as text, so none of it can become a formula or a link."""
    if isinstance(content, str):
        # XlsxWriter would take text within <r> tags for its own markup.
        sheet.write_string(row, column, f" {content}" if content.startswith("<r>") else content, style)
    elif content is None or content is pd.NaT:
        return
    elif isinstance(content, date):
        sheet.write_datetime(row, column, content, style)
    elif math.isfinite(content):
        sheet.write_number(row, column, content, style)
