"""What every kind of source is opened as, and how a fault in one is reported."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from uuid import uuid4

import pandas as pd
import pyarrow as pa
from duckdb import DuckDBPyConnection

from sellthrough.settings.variables import Settings

# A raw table holds an input's rows, and then its notes: rows in which `severity` is set.
NOTE_TYPES = {
    "severity": "string",
    "source_row": "bigint",
    "problem_column": "string",
    "problem_value": "string",
    "message": "string",
}


@dataclass(frozen=True)
class Note:
    severity: str  # error or warning; or a fact that the message gives: source, version, currency
    message: str
    source_row: int | None = None
    problem_column: str | None = None
    problem_value: str | None = None


class UnreadableError(Exception):
    """A fault that stops the reading of one input. The others are still read."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.note = Note("error", message, row)


class UnrelatedError(Exception):
    """A file has an input's name, and holds something else."""


@dataclass(frozen=True)
class Sheet:
    """Cells under a header. `query` yields them as c0, c1, ..., so no header is ever part of SQL."""

    query: str
    headers: list[str]
    types: list[str]  # DuckDB's
    first_row: int | None = None  # the number of the first row; None if the query has source_row
    delimiter: str = ""

    @property
    def kept_row(self) -> str:
        """What to add to a select list so that `row_number` works on the table made from it."""
        return ", source_row" if self.first_row is None else ""

    @property
    def row_number(self) -> str:
        return "source_row" if self.first_row is None else f"rowid + {self.first_row}"


@dataclass(frozen=True)
class Reading:
    """The reading of one input, and the notes taken so far."""

    connection: DuckDBPyConnection
    table: str
    settings: Settings
    scratch: Path
    notes: list[Note]
    is_row_by_row: bool = False
    listed_locations: Callable[[], list[str]] = list  # the ids in the input `locations`, for a platform's export


def sheet_of_rows(reading: Reading, headers: list[str], rows: Iterator[tuple[int, list[str]]], delimiter: str) -> Sheet:
    """From numbered rows of text, each as long as the header."""
    schema = pa.schema([("source_row", pa.int64()), *((f"c{at}", pa.string()) for at in range(len(headers)))])
    batches = []
    while batch := list(islice(rows, 20_000)):
        numbers, cells = zip(*batch, strict=True)
        batches.append(pa.record_batch([numbers, *zip(*cells, strict=True)], schema=schema))
    query = _register(reading, pa.Table.from_batches(batches, schema))
    return Sheet(query, headers, ["VARCHAR"] * len(headers), delimiter=delimiter)


def sheet_of_frame(reading: Reading, rows: pd.DataFrame) -> Sheet:
    """From a frame whose last column is source_row."""
    headers = list(rows.columns[:-1])
    table = pa.Table.from_pandas(rows, preserve_index=False)
    query = _register(reading, table.rename_columns([*(f"c{at}" for at in range(len(headers))), "source_row"]))
    return Sheet(query, headers, [str(kind) for kind in reading.connection.sql(query).types[:-1]])


def _register(reading: Reading, table: pa.Table) -> str:
    name = f"sheet_{uuid4().hex}"
    reading.connection.register(name, table)
    return f"from {name}"


def notes_frame(notes: list[Note]) -> pd.DataFrame:
    return pd.DataFrame(notes, columns=list(Note.__dataclass_fields__))


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
