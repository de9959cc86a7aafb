"""One problem, and how a check makes problems of its offending rows."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

import pandas as pd

from sellthrough.common.counting import Count

ERROR, WARNING = "error", "warning"


class Problem(NamedTuple):
    severity: str
    input: str
    source_row: int | None
    column: str | None
    value: str | None
    message: str
    cause: str  # the message without its figures, which problems of one kind share


def errors(table: str, column: str | None, rows: pd.DataFrame, words: str) -> Iterator[Problem]:
    """One for each row. `words` may name its columns in braces. The value shown is in `value`, or else in `column`."""
    return problems(ERROR, table, column, rows, words)


def warnings(table: str, column: str | None, rows: pd.DataFrame, words: str) -> Iterator[Problem]:
    return problems(WARNING, table, column, rows, words)


def problems(severity: str, table: str, column: str | None, rows: pd.DataFrame, words: str) -> Iterator[Problem]:
    for row in rows.to_dict("records"):
        cells = {name: as_text(cell) for name, cell in row.items()}
        count = {"count": Count(row["count"])} if pd.notna(row.get("count")) else {}
        source_row = None if pd.isna(row.get("source_row")) else int(row["source_row"])
        value = cells.get("value", cells.get(column))
        yield Problem(severity, table, source_row, column, value, words.format_map(cells | count), words)


def once(is_so: object = True, **cells: Any) -> pd.DataFrame:
    """The rows of a problem that is about an input as a whole: one if it is so, and else none."""
    return pd.DataFrame(cells, index=[0])[: int(bool(is_so))]


def counted(rows: pd.DataFrame) -> pd.DataFrame:
    """The first of the rows, with their `count`."""
    return rows.sort_values("source_row")[:1].assign(count=len(rows))


def as_text(cell: Any) -> str | None:
    if pd.isna(cell):
        return None
    return f"{cell:%Y-%m-%d}" if isinstance(cell, date) else str(cell)
