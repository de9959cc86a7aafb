"""Read a merchandiser's decisions from the exported prices.xlsx, once it is back in input_dir under any name."""

import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from sellthrough.common.review import LOCATION, NEW_PRICE, PLANNED, PRICE, PRICES_TAB, PRODUCT, REJECT, STAMP_TAB
from sellthrough.inputs.sheet import Note, Reading, UnreadableError
from sellthrough.inputs.workbook import numbered_rows, opened

_REJECTIONS = ("x", "reject", "rejected")
_COLUMNS = [
    *("event_id", "plan_stamp", "file_name"),
    *("product_id", "location_id", REJECT, NEW_PRICE, "planned_price", "source_row"),
]
_WORKBOOKS, _TEXTS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"), (".csv", ".tsv", ".txt")
_START_AGAIN = "Take a fresh prices.xlsx from the exports, and fill in only Reject and New price."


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
    """A row for each product listed, and one with no product for each workbook."""
    rows = []
    for path in paths:
        with opened(path) as book:
            event_id, stamp, count = [*next(book[STAMP_TAB].iter_rows(values_only=True), ()), None, None, None][:3]
            listed = [row for tab in book.worksheets if tab.title.startswith(PRICES_TAB) for row in _listed(tab)]
        if len(listed) != count:
            raise UnreadableError(
                f"{path.name} lists {len(listed):,} products, and was written with {count}. "
                f"Rows cannot be added or deleted: to take a product out, put yes under Reject. {_START_AGAIN}"
            )
        workbook = [event_id, stamp, path.name]
        rows.append([*workbook, *[None] * (len(_COLUMNS) - len(workbook))])
        for number, cells in listed:
            reading.notes.extend(_stray_edits(number, cells))
            reject = "yes" if cells[REJECT].strip().lower() in _REJECTIONS else cells[REJECT]
            product = cells[PRODUCT], cells.get(LOCATION)
            rows.append([*workbook, *product, reject, cells[NEW_PRICE], cells[PLANNED[PRICE]], number])
    return pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_COLUMNS, "str") | {"source_row": "Int64"})


def _listed(tab: Any) -> Iterator[tuple[int, dict[str, str]]]:
    """Each product's row number, and its cells by heading."""
    rows = (row for row in numbered_rows(tab) if any(row[1]))
    number, headings = next(rows, (1, []))
    for heading in (PRODUCT, REJECT, NEW_PRICE, *PLANNED, *PLANNED.values()):
        if headings.count(heading) != 1:
            raise UnreadableError(f"The tab {tab.title} needs one column {heading}. {_START_AGAIN}", number)
    for number, texts in rows:
        cells = dict(zip(headings, [*texts, *[""] * len(headings)], strict=False))
        if cells[PRODUCT] or cells[REJECT] or cells[NEW_PRICE]:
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
