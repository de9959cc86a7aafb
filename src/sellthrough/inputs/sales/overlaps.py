"""Count the sales once where several files hold them. docs/sales.md gives the rules."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from itertools import permutations

import pandas as pd

from sellthrough.common.counting import Count
from sellthrough.inputs.sales import overlap_queries as queries
from sellthrough.inputs.sales import overlap_verdicts as verdicts
from sellthrough.inputs.sales.line_marks import MARK
from sellthrough.inputs.sheet import PART_ROWS, Note, Reading, UnreadableError, register

_ONLY_TO_COMPARE = {MARK.name: "cast(null as varchar)", "is_void": "false"}
_WEEKLY_VOLUME = 3  # a lone date with so many times a day's units is taken for a week
_WEEK = timedelta(days=7)


@dataclass(frozen=True)
class _File:
    number: int
    first_day: date
    last_day: date
    weekdays: int  # how many of them its rows are dated on
    units_a_date: float
    has_seconds: bool  # in its marks. A spreadsheet drops them
    places: list[str]

    def meets(self, other: "_File") -> bool:
        return max(self.first_day, other.first_day) <= min(self.last_day, other.last_day)

    def is_apart_from(self, other: "_File") -> bool:
        return bool(self.places and other.places) and set(self.places).isdisjoint(other.places)


def counted_once(rows: str, names: dict[int, str], marks: dict[int, str], reading: Reading) -> str:
    """`rows` are those of all the files. Their names and the kinds of their marks are by their numbers."""
    lines = _lines_and_days(rows, reading)
    files = [_File(*row) for row in reading.connection.sql(queries.FILES).fetchall()]
    if len(files) > 1:
        _check_grains(files, names)
        _note_gaps(names, reading)
        _note_twins(lines, files, names, reading)
        lines = _without_repeats(lines, files, names, marks, reading)
    kept = ", ".join(name for name in reading.connection.sql(rows).columns if name not in _ONLY_TO_COMPARE)
    return f"select {kept} from ({lines}) where not is_void"


def note_gaps(rows: str, names: dict[int, str], reading: Reading) -> None:
    """For files whose overlaps have been settled in another way."""
    _lines_and_days(rows, reading)
    _note_gaps(names, reading)


def _make(name: str, query: str, reading: Reading) -> None:
    reading.connection.execute(f"create or replace temp table sales_{name} as {query}")


def _lines_and_days(rows: str, reading: Reading) -> str:
    """Returns the query of the lines, and sums them into the table sales_days."""
    absent, columns = {"location_id": "cast(null as varchar)"} | _ONLY_TO_COMPARE, reading.connection.sql(rows).columns
    added = "".join(f", {value} as {name}" for name, value in absent.items() if name not in columns)
    # A spreadsheet may have dropped a location's zeros in one of the files.
    place = "coalesce(ltrim(lower(location_id), '0'), '')"
    lines = f"select *, source_row // {PART_ROWS} as part, {place} as place from (select *{added} from ({rows}))"
    _make("days", queries.DAYS.format(lines=lines), reading)
    return lines


def _without_repeats(
    lines: str, files: list[_File], names: dict[int, str], marks: dict[int, str], reading: Reading
) -> str:
    make = partial(_make, reading=reading)
    if any(one.places and not other.places and one.meets(other) for one, other in permutations(files, 2)):
        lines = f"select * replace ('' as place) from ({lines})"
    spans = pd.DataFrame(files).rename(columns={"number": "part"}).drop(columns="places")
    make("files", register(reading, spans.assign(age=spans.index, marks=spans["part"].map(marks))))
    make("shared", queries.SHARED.format(lines=lines))
    make("figures", queries.FIGURES)
    make("compared", queries.COMPARED)
    pairs = reading.connection.sql(queries.PAIRS)
    pairs = pd.DataFrame(pairs.fetchall(), columns=pairs.columns)
    pairs["is_by_line"] = pd.Series(map(verdicts.is_by_line, pairs.itertuples()), dtype=object)
    for pair in pairs.itertuples():
        if pair.is_by_line is None:
            raise verdicts.refusal(pair, names)
        reading.notes.extend(verdicts.doubts(pair, names[pair.later]))
    types = {"earlier": int, "later": int, "is_by_line": bool, "shares_lines": bool}
    make("verdicts", register(reading, pairs[list(types)].astype(types)))
    make("repeats", queries.REPEATS.format(lines=lines))
    if count := reading.connection.sql("select count(*) from sales_repeats").fetchall()[0][0]:
        words = f"Another file has the sales of {Count(count):# row|# rows} too, and those count once."
        reading.notes.append(Note("meaning", words))
    return f"from ({lines}) anti join sales_repeats using (source_row, week)"


def _note_twins(lines: str, files: list[_File], names: dict[int, str], reading: Reading) -> None:
    if any(one.meets(other) and set(one.places) - set(other.places) for one, other in permutations(files, 2)):
        for row, other in reading.connection.sql(
            queries.TWINS.format(lines=lines, few=verdicts.FEW_FIGURES)
        ).fetchall():
            words = (
                f"{names[other]} has the very same sales on this day at another location, and both count. "
                "If that is this location under a new name, give it one name in all the files."
            )
            reading.notes.append(Note("warning", words, row))


def _check_grains(files: list[_File], names: dict[int, str]) -> None:
    """Days, or weeks that start on another day, cannot be set against a week's total."""
    is_a_file_a_day = len({file.first_day.weekday() for file in files if file.first_day == file.last_day}) > 1
    for one, other in permutations(files, 2):
        is_big = one.units_a_date > _WEEKLY_VOLUME * other.units_a_date and not is_a_file_a_day
        is_weekly = one.weekdays == 1 and (one.first_day < one.last_day or is_big)
        is_alike = other.weekdays == 1 and other.first_day.weekday() == one.first_day.weekday()
        start = max(one.first_day, other.first_day)
        is_within = start <= other.last_day and start < one.last_day + _WEEK and not one.is_apart_from(other)
        if is_weekly and not is_alike and is_within:
            raise UnreadableError(
                f"{names[one.number]} seems to have whole weeks, and {names[other.number]} has other dates within "
                f"them, from {start} on. Remove those rows from one of the two, so that no sale counts twice. If both "
                "are of single days, put them in one file."
            )


def _note_gaps(names: dict[int, str], reading: Reading) -> None:
    """An export that was forgotten would pass for weeks in which the shop was shut."""
    for earlier, last_day, later, first_day, location in reading.connection.sql(queries.GAPS).fetchall():
        words = (
            f"{names[earlier]} ends with {last_day}, and {names[later]} starts on {first_day}"
            f"{f', at the location {location}' if location else ''}. "
            "No file has the sales between. Add them, unless the shop was shut."
        )
        reading.notes.append(Note("warning", words))
