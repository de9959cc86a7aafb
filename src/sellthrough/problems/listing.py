"""All the checks together, and their problems as the rows of input_problems."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from sellthrough.inputs.sheet import LISTED_FAULTS, PART_ROWS
from sellthrough.problems.calendars import check_promotions, check_receipts
from sellthrough.problems.catalogue import check_catalogue
from sellthrough.problems.events import check_bands, check_events
from sellthrough.problems.given import Given, SalesEnd
from sellthrough.problems.levers import check_levers
from sellthrough.problems.markets import check_markets
from sellthrough.problems.places import check_places
from sellthrough.problems.problem import ERROR, WARNING, Problem, as_text
from sellthrough.problems.record import check_record
from sellthrough.problems.sales import check_sales
from sellthrough.settings.tables import HISTORY_TABLES, LEVER_TABLES

PROBLEM_TYPES = {
    **dict.fromkeys(("severity", "input"), "string"),
    "row": "bigint",
    **dict.fromkeys(("column", "value", "message"), "string"),
}
LISTED_TYPES = PROBLEM_TYPES | {"cause": "string"}


def of_history(given: Given) -> Iterator[Problem]:
    """Those that a replan cannot change."""
    yield from _noted(given, HISTORY_TABLES)
    for check in (check_catalogue, check_sales, check_places, check_record, check_receipts, check_promotions):
        yield from check(given)


def of_levers(given: Given, sales_end: SalesEnd) -> Iterator[Problem]:
    yield from _noted(given, LEVER_TABLES)
    yield from check_events(given, sales_end)
    for check in (check_markets, check_bands, check_levers):
        yield from check(given)


def _noted(given: Given, tables: tuple[str, ...]) -> Iterator[Problem]:
    """What the reader has found."""
    notes = given.notes[given.notes["input"].isin(tables) & given.notes["severity"].isin([ERROR, WARNING])]
    joined = given.notes[given.notes["severity"] == "joined"].itertuples()
    origins = {(note.input, note.problem_column): f" This column is joined from {note.message}." for note in joined}
    for note in notes.itertuples():
        message = note.message + origins.get((note.input, note.problem_column), "")
        source_row = None if pd.isna(note.source_row) else int(note.source_row)
        cells = as_text(note.problem_column), as_text(note.problem_value)
        yield Problem(note.severity, note.input, source_row, *cells, message, re.sub(r"\d", "", message))


def listed(given: Given, problems: Iterable[Problem]) -> pd.DataFrame:
    """Each message names its file, row and column. Many problems of one cause become one."""
    causes: dict[str, list[Problem]] = {}
    for problem in sorted(set(problems), key=lambda own: (own.source_row or 0, own.value or "", own.message)):
        causes.setdefault(f"{problem.severity} {problem.input} {problem.column} {problem.cause}", []).append(problem)
    files = {
        (note.input, note.source_row // PART_ROWS if note.severity == "part" else 0): note.message
        for note in given.notes[given.notes["severity"].isin(["source", "part"])].itertuples()
    }
    rows = []
    for cause, alike in causes.items():
        if len(alike) <= LISTED_FAULTS:
            rows += [_row(problem, files, "") | {"cause": cause} for problem in alike]
        else:
            labels = ", ".join(filter(None, (_label(problem, files) for problem in alike[1 : LISTED_FAULTS + 1])))
            more = f" The same goes for {len(alike) - 1} more{f', such as {labels}' * bool(labels)}."
            rows.append(_row(alike[0], files, more) | {"cause": cause})
    return pd.DataFrame(rows, columns=list(LISTED_TYPES))


def _row(problem: Problem, files: dict[tuple[str, int], str], more: str) -> dict[str, Any]:
    part, row = divmod(problem.source_row or 0, PART_ROWS)
    places = [
        files.get((problem.input, part), files[problem.input, 0]),
        row and f"row {row}",
        problem.column and f"column {problem.column}",
        problem.value is not None and f'value "{problem.value}"',
    ]
    message = f"{', '.join(str(place) for place in places if place)}: {problem.message}{more}"
    return problem._asdict() | {"row": row or None, "message": message}


def _label(problem: Problem, files: dict[tuple[str, int], str]) -> str:
    part, row = divmod(problem.source_row or 0, PART_ROWS)
    places = [problem.value and f'"{problem.value}"', row and f"row {row}", part and files.get((problem.input, part))]
    return " in ".join(str(place) for place in places if place)


def warning_lines(problems: pd.DataFrame) -> list[str]:
    """One for each cause, so that no warning hides another."""
    return [
        f"Warning: {alike.iloc[0]}" + f" ({len(alike) - 1} more in input_problems)" * (len(alike) > 1)
        for _, alike in problems[problems["severity"] == WARNING].groupby("cause")["message"]
    ]


def error_messages(problems: pd.DataFrame) -> list[str]:
    return problems[problems["severity"] == ERROR].sort_values(["input", "row", "message"])["message"].tolist()
