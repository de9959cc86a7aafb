"""Tell from its first rows whether a file is a platform's export. Every input asks this of every file."""

import csv
import gzip
import io
import zlib
from contextlib import suppress
from functools import lru_cache
from itertools import islice, pairwise
from pathlib import Path

import pyarrow.parquet as pq
from pyarrow import ArrowException

from sellthrough.inputs.delimited import DELIMITERS
from sellthrough.inputs.headers import HEADER_WITHIN
from sellthrough.inputs.platforms.known import layout_of
from sellthrough.inputs.platforms.layout import Layout
from sellthrough.inputs.sheet import UnreadableError
from sellthrough.inputs.workbook import numbered_rows, opened

_TEXTS = (".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz")
_ROWS, _BYTES = HEADER_WITHIN + 1, 2**18


def layout_in(path: Path) -> Layout | None:
    return _layout_in(path, path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None


def is_template(path: Path) -> bool:
    """It has a header and no rows, as `sellthrough init` leaves it."""
    return (
        path.suffix.lower() == ".csv" and path.stat().st_size < 1000 and len(path.read_bytes().strip().splitlines()) < 2
    )


@lru_cache(maxsize=256)
def _layout_in(path: Path, *_version: int) -> Layout | None:
    with suppress(
        UnreadableError, OSError, EOFError, zlib.error, csv.Error, ArrowException
    ):  # noted if it is read as an input
        for rows in _first_rows(path):
            for headers, first_row in pairwise([*filter(any, rows), []]):
                if layout := layout_of(headers, first_row):
                    return layout
    return None


def _first_rows(path: Path) -> list[list[list[str]]]:
    """For each tab, or each delimiter."""
    if path.suffix.lower() == ".xlsx":
        with opened(path) as book:
            return [[cells for _, cells in islice(numbered_rows(tab), _ROWS)] for tab in book.worksheets]
    if path.suffix.lower() == ".parquet":
        file = pq.ParquetFile(path)
        rows = [row for batch in islice(file.iter_batches(1), 1) for row in batch.to_pylist()]
        return [[file.schema_arrow.names, *([str(cell or "") for cell in row.values()] for row in rows)]]
    if not path.name.lower().endswith(_TEXTS):
        return []
    with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as start:
        text = start.read(_BYTES).replace(b"\0", b"").decode("utf-8-sig", "ignore")
    return [list(islice(csv.reader(io.StringIO(text, newline=""), delimiter=mark), _ROWS)) for mark in DELIMITERS]
