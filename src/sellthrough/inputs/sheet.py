"""What every kind of source is opened as, and how a fault in one is reported."""

from dataclasses import dataclass

import pandas as pd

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
    severity: str  # error, warning, or source: the note that names the file
    message: str
    source_row: int | None = None
    problem_column: str | None = None
    problem_value: str | None = None


class UnreadableError(Exception):
    """A fault that stops the reading of one input. The others are still read."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.note = Note("error", message, row)


@dataclass(frozen=True)
class Sheet:
    """Cells under a header. `query` yields them as c0, c1, ..., so no header is ever part of SQL."""

    query: str
    headers: list[str]
    types: list[str]  # DuckDB's
    first_row: int | None = None  # the number of the first row; None if the query has source_row


def notes_frame(notes: list[Note]) -> pd.DataFrame:
    return pd.DataFrame(notes, columns=list(Note.__dataclass_fields__))


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
