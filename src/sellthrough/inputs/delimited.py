"""Open CSV and TSV. The dialect is settled here, since DuckDB's own guess can drop rows silently."""

import csv
import glob
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from sellthrough.inputs.encodings import MAX_LINE_BYTES, as_utf8
from sellthrough.inputs.headers import HEADER_WITHIN, check_related
from sellthrough.inputs.platforms.known import header_score, layout_of
from sellthrough.inputs.sheet import (
    LISTED_FAULTS,
    Note,
    Reading,
    Sheet,
    UnreadableError,
    literal,
    of_one_cause,
    sheet_of_rows,
)

DELIMITERS = ",;\t|"
csv.field_size_limit(MAX_LINE_BYTES)


def open_delimited(path: Path, reading: Reading) -> Sheet:
    plain = as_utf8(path, reading.settings.encoding, reading.scratch, reading.notes)
    delimiter, row, headers = _find_header(plain.path, reading)
    layout = layout_of(headers, next(islice(_records(plain.path, delimiter, strict=False), row, None), (0, []))[1])
    is_unquoted = bool(layout and layout.is_unquoted and delimiter == "\t" and not _starts_with_quote(plain.path))
    if row > 1 or plain.has_empty_lines or reading.is_row_by_row or is_unquoted:
        records = islice(_records(plain.path, delimiter, strict=True, is_unquoted=is_unquoted), row, None)
        rows = _whole_rows(records, headers, layout.omitted_headers if layout else None, reading.notes)
        above = (cell for _, cells in islice(_records(plain.path, delimiter, strict=False), row - 1) for cell in cells)
        return replace(sheet_of_rows(reading, headers, rows, delimiter), title=" ".join(above))
    query = _text_rows(plain.path, delimiter, len(headers))
    return Sheet(query, headers, ["VARCHAR"] * len(headers), first_row=2, delimiter=delimiter)


def _text_rows(path: Path, delimiter: str, width: int) -> str:
    """A query for the cells below the first line of a regular file."""
    columns = ", ".join(f"c{at}: 'varchar'" for at in range(width))
    return (
        f"from read_csv({literal(glob.escape(str(path)))}, auto_detect = false, header = true, "
        f"delim = {literal(delimiter)}, quote = '\"', escape = '\"', strict_mode = true, compression = 'none', "
        f"hive_partitioning = false, columns = {{{columns}}})"
    )


def _starts_with_quote(path: Path) -> bool:
    with path.open(encoding="utf-8-sig") as file:
        return file.read(1) == '"'


def _records(path: Path, delimiter: str, strict: bool, is_unquoted: bool = False) -> Iterator[tuple[int, list[str]]]:
    row, quote = 0, None if is_unquoted else '"'
    with path.open(encoding="utf-8-sig", newline="") as file:
        try:
            reader = csv.reader(file, delimiter=delimiter, quotechar=quote, strict=strict, skipinitialspace=True)
            for row, cells in enumerate(reader, 1):
                yield row, cells
        except csv.Error as error:
            if strict:
                raise UnreadableError(
                    f"A quotation mark is unclosed or misplaced ({error}). Correct it.", row + 1
                ) from None


def _find_header(path: Path, reading: Reading) -> tuple[str, int, list[str]]:
    """The delimiter and the row that give the most known column names."""
    candidates = [
        (header_score(cells, reading.table, reading.settings), -row, len(cells), delimiter, cells)
        for delimiter in DELIMITERS
        for row, cells in islice(_records(path, delimiter, strict=False), HEADER_WITHIN)
        if any(cell.strip() for cell in cells)
    ]
    check_related(max(candidates)[-1] if candidates else [], reading.table, reading.settings)
    if not candidates:
        raise UnreadableError("It is empty. Give it a header row, or remove it.")
    _, row, _, delimiter, headers = max(candidates)
    return delimiter, -row, headers


def _whole_rows(
    records: Iterator[tuple[int, list[str]]], headers: list[str], omitted: str | None, notes: list[Note]
) -> Iterator[tuple[int, list[str]]]:
    """A row with too few or too many cells may have slipped a column, so it is an error and not a guess.

    The exception is a row that ends early, before columns whose headers all match `omitted`.
    """
    width, last = len(headers), 0
    ragged: list[tuple[int, list[str]]] = []
    named = max(at + 1 for at, header in enumerate(headers) if header.strip())
    needed = max((at + 1 for at in range(named) if not (omitted and re.fullmatch(omitted, headers[at]))), default=1)
    for row, cells in records:
        if not "".join(cells).strip() or cells == headers:
            continue
        is_subtotal = len(cells) < needed and re.fullmatch(r"(?i)(.* )?sub-?total\W*", cells[0])
        if is_subtotal:
            yield row, ["Subtotal", *[""] * (width - 1)]
        elif (len(cells) >= needed and not "".join(cells[named:]).strip()) or len(cells) == width:
            last = row
            yield row, (cells + [""] * width)[:width]
        else:
            ragged.append((row, cells))
    errors = []
    for row, cells in ragged:
        if row > last and len(cells) < named and _is_footer(cells):
            notes.append(Note("warning", "This closing line is left out.", row, None, cells[0][:200]))
        else:
            remedy = "Look for a missing cell, or a delimiter in a cell that has no quotes around it."
            errors.append(Note("error", f"It has {len(cells)} cells, and the header has {width}. {remedy}", row))
    notes.extend(of_one_cause(errors[: LISTED_FAULTS + 1], len(errors)))


def _is_footer(cells: list[str]) -> bool:
    return cells[0].strip().lower().startswith(("total", "grand total", "#")) or (
        len(cells) == 1 and " " in cells[0].strip()
    )
