"""Count the sales once where several files hold them. docs/sales.md gives the rules."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import permutations

from sellthrough.inputs.sales import overlap_queries as queries
from sellthrough.inputs.sales.line_marks import MARK
from sellthrough.inputs.sheet import PART_ROWS, Note, Reading, UnreadableError


@dataclass(frozen=True)
class _File:
    number: int
    first_day: date
    last_day: date
    weekdays: int  # how many of them its rows are dated on
    has_locations: bool

    @property
    def is_weekly(self) -> bool:
        return self.weekdays == 1 and self.first_day < self.last_day


def counted_once(rows: str, names: dict[int, str], layouts: dict[int, int], reading: Reading) -> str:
    """`rows` are those of all the files. By a file's number, `layouts` has that of the first with its header."""
    connection, columns = reading.connection, reading.connection.sql(rows).columns
    absent = [f", cast(null as varchar) as {name}" for name in ("location_id", MARK.name) if name not in columns]
    lines = f"select *{''.join(absent)}, source_row // {PART_ROWS} as part from ({rows})"
    kept = ", ".join(name for name in columns if name != MARK.name)
    files = [_File(*row) for row in connection.sql(queries.FILES.format(lines=lines)).fetchall()]
    # A file with nothing but what is known in advance has no span, and none that it could repeat.
    if len(files) < 2:
        return f"select {kept} from ({lines})"
    _check_grains(files, names)
    place = "coalesce(location_id, '')" if all(file.has_locations for file in files) else "''"
    lines = f"select *, {place} as place from ({lines})"
    values = ", ".join(
        f"({file.number}, {age}, {layouts[file.number]}, date '{file.first_day}', date '{file.last_day}')"
        for age, file in enumerate(files)
    )
    steps = {
        "sales_files": f"from (values {values}) as files(part, age, layout, first_day, last_day)",
        "sales_shared": queries.SHARED.format(lines=lines),
        "sales_pairs": queries.PAIRS,
        "sales_repeats": queries.REPEATS.format(lines=lines),
    }
    for name, query in steps.items():
        connection.execute(f"create or replace temp table {name} as {query}")
    _judge_pairs(names, reading)
    if count := connection.sql("select count(*) from sales_repeats").fetchall()[0][0]:
        reading.notes.append(
            Note("meaning", f"{count:,} row(s) are of sales that another file has too, and count once.")
        )
    return f"select {kept} from ({lines}) anti join sales_repeats using (source_row)"


def _check_grains(files: list[_File], names: dict[int, str]) -> None:
    """Days, or weeks that start on another day, cannot be set against a week's total."""
    for weekly, other in permutations(files, 2):
        is_alike = other.weekdays == 1 and other.first_day.weekday() == weekly.first_day.weekday()
        start = max(weekly.first_day, other.first_day)
        if weekly.is_weekly and not is_alike and start <= min(weekly.last_day + timedelta(days=6), other.last_day):
            raise UnreadableError(
                f"{names[weekly.number]} has whole weeks, and {names[other.number]} has other dates within them, from "
                f"{start} on. Remove those rows from one of the two, so that no sale counts twice."
            )


def _judge_pairs(names: dict[int, str], reading: Reading) -> None:
    pairs = reading.connection.sql(
        "select later, is_by_line, is_repeat, differing, example from sales_pairs order by earlier, later"
    )
    for later, is_by_line, is_repeat, differing, example in pairs.fetchall():
        if is_by_line or not differing:
            continue
        row, product, day = example
        if not is_repeat:
            raise UnreadableError(
                f"{names[later]} has {product} on {day} too, and the two files differ in {differing:,} such figure(s). "
                "If one corrects the other, remove those days from the older. If each has its own sales, "
                "put them in one file, or give both a location_id or an order_id.",
                row,
            )
        words = f"{names[later]} has these days too, and its figures count. {differing:,} differ, such as this row's."
        reading.notes.append(Note("warning", words, row))
