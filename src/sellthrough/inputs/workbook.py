"""Open an xlsx workbook."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

from sellthrough.inputs.cells import NO_RESULT
from sellthrough.inputs.formulas import check_results, placeholders
from sellthrough.inputs.headers import HEADER_WITHIN, MAX_COLUMNS, check_related, key
from sellthrough.inputs.platforms.known import header_score
from sellthrough.inputs.sheet import Reading, Sheet, UnreadableError, sheet_of_rows

MAX_UNPACKED_BYTES = 500 * 2**20
MAX_ROWS = 2**20  # Excel's own


def open_workbook(path: Path, reading: Reading) -> Sheet:
    with opened(path) as book:
        tab, row, headers = _find_table(book, reading)
        blank = placeholders(path, tab.title)
        rows = ((number, (cells + [""] * len(headers))[: len(headers)]) for number, cells in numbered_rows(tab))
        if blank:
            rows = (
                (number, [NO_RESULT if (number, at) in blank else cell for at, cell in enumerate(cells)])
                for number, cells in rows
            )
        title = " ".join(cell for _, cells in islice(numbered_rows(tab), row - 1) for cell in cells)
        return replace(sheet_of_rows(reading, headers, islice(rows, row, None), ""), title=title)


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    import openpyxl  # slow to import, and few builds need it

    try:
        _check_archive(path)
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(path, read_only=True, data_only=True)
        with closing(book):
            yield book
    except (zipfile.BadZipFile, KeyError, SyntaxError, ValueError) as error:
        raise UnreadableError(f"It is not a readable workbook ({error}). Save it again, with no password.") from None


def _check_archive(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise UnreadableError(
                f"It unpacks to {size >> 20:,} MB, and the limit is {MAX_UNPACKED_BYTES >> 20} MB. Save it as CSV."
            )
        check_results(archive)


def _find_table(book: Any, reading: Reading) -> tuple[Any, int, list[str]]:
    """The tab named after the input, else the one whose header fits it best."""
    tabs = [tab for tab in book.worksheets if tab.sheet_state == "visible"]
    found = []
    for tab in [tab for tab in tabs if key(tab.title) == key(reading.table)] or tabs:
        rows = [
            (header_score(cells, reading.table, reading.settings), -row, cells)
            for row, cells in islice(numbered_rows(tab), HEADER_WITHIN)
            if any(cells)
        ]
        if rows:
            found.append((*max(rows), tab))
    check_related(max(found, key=lambda entry: entry[0])[2] if found else [], reading.table, reading.settings)
    if not found:
        raise UnreadableError("It is empty. Give it a header row, or remove it.")
    best = [entry for entry in found if entry[0] == max(score for score, *_ in found)]
    if len(best) > 1 and best[0][0]:
        names = " and ".join(tab.title for *_, tab in best)
        raise UnreadableError(f"The tabs {names} could each hold {reading.table}. Name one {reading.table}.")
    _, row, headers, tab = best[0]
    return tab, -row, headers


def numbered_rows(tab: Any) -> Iterator[tuple[int, list[str]]]:
    tab.reset_dimensions()  # some programs write a wrong size, which would cut rows off
    for row, cells in enumerate(tab.iter_rows(), 1):
        if row > MAX_ROWS or any(cell.value is not None for cell in cells[MAX_COLUMNS:]):
            raise UnreadableError(f"It is past the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS:,} columns.", row)
        yield row, [_text(cell) for cell in cells[:MAX_COLUMNS]]


def _text(cell: Any) -> str:
    """The cell as the sheet shows it, where that changes the meaning: 25%, and 007."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    number = round(value * 100, 10) if "%" in shown else value
    if number == int(number):
        written = str(int(number)).zfill(len(shown) if set(shown) == {"0"} else 0)
    else:
        written = re.sub(r"(\.\d{3})$", r"\g<1>0", repr(number))  # so that 1.234 cannot pass for thousands
    return written + "%" * ("%" in shown)
