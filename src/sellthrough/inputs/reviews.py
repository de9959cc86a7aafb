"""Read a merchandiser's decisions from the exported prices.xlsx, once it is back in input_dir under any name."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from sellthrough.common.review import (
    CHANGES_TAB,
    DATES,
    LOCATION,
    NEW_PRICE,
    PLANNED,
    PRICE,
    PRICES_TAB,
    PRODUCT,
    REJECT,
    STAMP_TAB,
    SUMMARY_TAB,
    UNTIL,
)
from sellthrough.inputs.sheet import PART_ROWS, Note, Reading, UnreadableError
from sellthrough.inputs.workbook import numbered_rows, opened

_REJECTIONS = ("x", "reject", "rejected")
_OF_WORKBOOK = ("event_id", "plan_stamp", "run_date", "file_name")
_COLUMNS = [*_OF_WORKBOOK, "product_id", "location_id", REJECT, NEW_PRICE, UNTIL, "planned_price", "source_row"]
STYLE_TABS = 1000  # a row of the tab of changes is numbered as if its file came so many later
_WORKBOOKS, _TEXTS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"), (".csv", ".tsv", ".txt")
_START_AGAIN = "Take a fresh prices.xlsx from the exports, and fill in only Reject, New price and Until."


def is_review(path: Path) -> bool:
    if path.suffix.lower() == ".xlsx":
        with (
            suppress(zipfile.BadZipFile, KeyError, OSError),
            zipfile.ZipFile(path) as archive,
            archive.open("xl/workbook.xml") as tabs,
        ):
            return f'name="{STAMP_TAB}"'.encode() in tabs.read(2**20)
    return False


def unread_review(path: Path) -> Note | None:
    """For a file that is not read at all, but is or may be a review."""
    remedy = "fill in the exported prices.xlsx itself, and save it as xlsx with no password."
    if path.suffix.lower() in _WORKBOOKS:
        return Note("warning", f"{path.name} is not read. If it is a review of prices, {remedy}")
    if path.suffix.lower() in _TEXTS and path.is_file():
        with path.open("rb") as file:
            line = file.readline(2**16).replace(b"\0", b"")
        if REJECT.encode() in line and NEW_PRICE.encode() in line:
            return Note("error", f"{path.name} is a review of prices in a text file. Remove it, {remedy}")
    return None


def read_reviews(paths: list[Path], reading: Reading) -> pd.DataFrame:
    """A row for each product listed and each style with an answer, and one with no product for each workbook."""
    rows: list[list[Any]] = []
    for number, path in enumerate(paths, 1 if len(paths) > 1 else 0):
        with opened(path) as book:
            stamp = [*next(book[STAMP_TAB].iter_rows(values_only=True), ()), *[None] * 5]
            workbook = [*stamp[:2], stamp[4] or _start_in_summary(book), path.name]
            products, styles = _tab(book, path, PRICES_TAB, stamp[2]), _tab(book, path, CHANGES_TAB, stamp[3] or 0)
        reading.notes.append(Note("part", f"{path.name}, tab {CHANGES_TAB}", (STYLE_TABS + number) * PART_ROWS))
        rows.append([*workbook, *[None] * (len(_COLUMNS) - len(workbook))])
        for part, listed in ((number, products), (STYLE_TABS + number, styles)):
            for row, cells in listed:
                reading.notes.extend(_stray_edits(part * PART_ROWS + row, cells))
                reject = "yes" if cells[REJECT].strip().lower() in _REJECTIONS else cells[REJECT]
                answers = reject, cells[NEW_PRICE], cells.get(UNTIL)
                if listed is products or any(answers):
                    product = cells[PRODUCT], cells.get(LOCATION)
                    rows.append([*workbook, *product, *answers, cells[PLANNED[PRICE]], part * PART_ROWS + row])
    return pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_COLUMNS, "str") | {"source_row": "Int64"})


def _start_in_summary(book: Any) -> str | None:
    lines = book[SUMMARY_TAB].iter_rows(max_col=2, values_only=True) if SUMMARY_TAB in book else ()
    found = re.match(r"\d{4}-\d\d-\d\d", str(dict(lines).get(DATES)))
    return found[0] if found else None


def _tab(book: Any, path: Path, name: str, count: int | None) -> list[tuple[int, dict[str, str]]]:
    """With the tabs that it goes on in."""
    tabs = [tab for tab in book.worksheets if tab.title.startswith(name) and (count or name == PRICES_TAB)]
    listed = [row for tab in tabs for row in _listed(tab)]
    if len(listed) != count:
        raise UnreadableError(
            f"{path.name} has {len(listed):,} rows in the tab {name}, and was written with {count}. "
            f"Rows cannot be added or deleted: to take a product out, put yes under Reject. {_START_AGAIN}"
        )
    return listed


def _listed(tab: Any) -> Iterator[tuple[int, dict[str, str]]]:
    """Each product's row number, and its cells by heading."""
    rows = (row for row in numbered_rows(tab) if any(row[1]))
    number, headings = next(rows, (1, []))
    for heading in (PRODUCT, REJECT, NEW_PRICE, *PLANNED, *PLANNED.values()):
        if headings.count(heading) != 1:
            raise UnreadableError(f"The tab {tab.title} needs one column {heading}. {_START_AGAIN}", number)
    for number, texts in rows:
        cells = dict(zip(headings, [*texts, *[""] * len(headings)], strict=False))
        if cells[PRODUCT] or cells[REJECT] or cells[NEW_PRICE] or cells.get(UNTIL):
            yield number, cells


def _stray_edits(number: int, cells: dict[str, str]) -> Iterator[Note]:
    for shown, planned in PLANNED.items():
        if not _is_same(cells[shown], cells[planned]):
            words = f"This cell has been changed, and is not read. Put {cells[planned]} back, and use {NEW_PRICE}."
            yield Note("error", words, number, shown, cells[shown])


def _is_same(shown: str, planned: str) -> bool:
    """Whatever format the cells have been given since."""
    try:
        one, other = (float(text.rstrip("%")) / (100 if "%" in text else 1) for text in (shown, planned))
    except ValueError:
        return shown == planned
    return abs(one - other) < 1e-7
