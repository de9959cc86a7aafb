"""How a column of an input is described: its kind, its other names, and what a valid cell is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

SQL_TYPES = {
    "text": "string",
    "word": "string",  # one of a few fixed words
    "number": "double",
    "share": "double",  # 0.35 or 35%
    "amount": "double",  # money, or a percentage: <name>_is_share says which
    "endings": "string",  # numbers to four places between spaces; an empty text for none
    "date": "date",
    "flag": "boolean",
}


@dataclass(frozen=True)
class Valid:
    """A condition on a value: in words, as SQL with `{0}` for a cell, and in Python for a var."""

    words: str
    sql: str
    holds: Callable[[Any], bool]


@dataclass(frozen=True)
class Column:
    name: str
    kind: str
    is_required: bool = False
    may_be_empty: bool = False  # for a required column
    valid: Valid | None = None
    # In order of preference, between commas. Where two match a column of numbers or dates, the user has to choose.
    synonyms: str = ""
    # Its synonyms are loose: of several that match the first counts, and a column known in advance keeps its header.
    is_loosely_named: bool = False
    last_resorts: str = ""  # names that count only where no synonym is there, the first alone
    is_passing: bool = False  # it is read to work out other columns, and is not kept
    word: str = ""  # one that may stand for its value, which is then null: <name>_is_<word> says so


def one_of(*words: str) -> Valid:
    return Valid("one of " + ", ".join(words), f"{{0}} in {words}", lambda value: value in words)


def between(low: float, high: float, example: str = "") -> Valid:
    words = f"from {low} to {high}" + (f", such as {example}" if example else "")
    return Valid(words, f"{{0}} between {low} and {high}", lambda value: low <= value <= high)


def whole(low: int, high: int) -> Valid:
    sql = f"{{0}} between {low} and {high} and {{0}} = floor({{0}})"
    return Valid(f"a whole number from {low} to {high}", sql, lambda value: type(value) is int and low <= value <= high)


POSITIVE = Valid("above 0", "{0} > 0", lambda value: value > 0)
NOT_NEGATIVE = Valid("0 or more", "{0} >= 0", lambda value: value >= 0)
SHARE = Valid("from 0 to 1, or from 0% to 100%", "{0} between 0 and 1", lambda value: 0 <= value <= 1)
DEPTH = Valid("above 0 and below 1, such as 0.35 or 35%", "{0} > 0 and {0} < 1", lambda value: 0 < value < 1)
BELOW_ONE = Valid("at least 0 and below 1, such as 0.35 or 35%", "{0} >= 0 and {0} < 1", lambda value: 0 <= value < 1)


def sql_types(columns: tuple[Column, ...]) -> dict[str, str]:
    columns = tuple(column for column in columns if not column.is_passing)
    types = {column.name: SQL_TYPES[column.kind] for column in columns}
    types |= {f"{column.name}_is_{column.word}": "boolean" for column in columns if column.word}
    return types | {f"{column.name}_is_share": "boolean" for column in columns if column.kind == "amount"}
