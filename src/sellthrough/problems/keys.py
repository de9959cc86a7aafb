"""Repeated keys and unknown ids, as the tables' definitions give them."""

from collections.abc import Iterator

import pandas as pd

from sellthrough.inputs.sheet import PART_ROWS
from sellthrough.problems.given import Given
from sellthrough.problems.problem import ERROR, Problem, errors, once, problems, warnings
from sellthrough.settings.tables import KEYS, OWNERS, TABLES


def repeated_keys(table: str, rows: pd.DataFrame) -> Iterator[Problem]:
    columns, remedy = KEYS[table]
    rows = rows[rows.duplicated(columns, keep=False)].sort_values("source_row")
    if len(rows):
        rows = rows.assign(first_row=rows.groupby(columns, dropna=False)["source_row"].transform("min"))
        rows = with_other_row(rows[rows.duplicated(columns)], "first_row")
        yield from errors(table, columns[0], rows, f"This is a duplicate of row {{first_row}}. {remedy}")


def with_other_row(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """With the words for the row whose number is in `column`, for a message about each of these rows."""
    words = [
        f"{int(other) % PART_ROWS}" + " of an earlier file" * int(other // PART_ROWS != own // PART_ROWS)
        for own, other in zip(rows["source_row"], rows[column], strict=True)
    ]
    return rows.assign(**{column: words})


def unknown_ids(given: Given, table: str) -> Iterator[Problem]:
    rows = given.lever(table)
    for name in (column.name for column in TABLES[table] if column.name in OWNERS and rows[column.name].notna().any()):
        known = given.lever("events") if OWNERS[name] == "events" else given.catalogue
        # An input that could not be read has its own error, and would make every id unknown.
        if len(known):
            unknown = rows[rows[name].notna() & ~rows[name].isin(known[name])]
            words = f"This id is unknown: it is not in {OWNERS[name]}. Correct it or remove the row."
            yield from errors(table, name, unknown, words)


def unknown_products(table: str, strangers: pd.DataFrame, known: pd.Series) -> Iterator[Problem]:
    """Of rows whose product_id is not among the known ones."""
    words = "This id is not in products, so its {count:row is|# rows are} left out."
    yield from warnings(table, "product_id", strangers, words)
    if len(strangers):
        listed = pd.DataFrame({"listed": known.unique()}, dtype="str")
        pairs = strangers.assign(bare=strangers["product_id"].str.lstrip("0")).merge(
            listed.assign(bare=listed["listed"].str.lstrip("0"))
        )
        words = "In products this id is {listed}: a spreadsheet has dropped leading zeros. Export the ids as text."
        yield from errors(table, "product_id", pairs, words)


def no_rows(given: Given, table: str, rows: pd.DataFrame, severity: str, words: str) -> Iterator[Problem]:
    is_empty = rows.empty and given.notes_of(table, ERROR).empty
    return problems(severity, table, KEYS[table].columns[0], once(is_empty), words)
