"""What a row of sales spans, and on which day that starts."""

import re
from datetime import date, timedelta
from itertools import pairwise

from sellthrough.inputs import casts
from sellthrough.inputs.dates import read_date
from sellthrough.inputs.headers import key
from sellthrough.inputs.sheet import Note, Reading, Sheet, UnreadableError, literal

ENDING = re.compile(r"(?i)(?<![a-z])(w/?e|(week|period|wk)[\W_]*(end|ending|ended|endet?)(date)?|ending)(?![a-z])")
_YEAR, _WEEK = r"((?:19|20)\d\d)", r"(?:weeks?|wk|fw|kw|w|s)"
_NUMBERED = {  # by pattern, the groups of the year and the week
    rf"(?:fy)?\s*{_YEAR}[\s/_-]*{_WEEK}?\s*(\d\d?)": (1, 2),
    rf"fy\s*(\d\d)[\s/_-]*{_WEEK}\s*(\d\d?)": (1, 2),
    rf"{_WEEK}?\s*(\d\d?)[\s.,/_-]+(?:fy)?{_YEAR}": (2, 1),
}
_BARE = rf"{_WEEK}?\s*(\d\d?)"
_MONTH = r"(?:(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?)"
_SAYS_MONTH = re.compile(r"(?i)month|monat|mois|maand|\bmese?\b")
_SAYS_WEEK = re.compile(r"(?i)week|wk|kw|woche|semaine|semana|settimana|vecka|yyyyww")
_TOO_LONG = "Cover and the response to price need weeks. Export the sales by week, by day or by order."
_MONTHLY = f"The sales are monthly. {_TOO_LONG}"
_YEARS = ("year", "yr", "isoyear", "fiscalyear", "fy", "calendaryear")
_ENDS = ("periodend", "periodending", "periodenddate", "enddate", "dateto", "todate", "to")
_SAMPLE_ROWS = 2000


def is_numbered(text: str) -> bool:
    return any(re.fullmatch(pattern, text.lower()) for pattern in _NUMBERED)


def is_month(text: str) -> bool:
    return bool(re.fullmatch(rf"{_MONTH}([\s/'-]*\d\d(\d\d)?)?|\d{{4}}[\s/-]*{_MONTH}", text.lower()))


def first_texts(sheet: Sheet, at: int, reading: Reading) -> set[str]:
    """The distinct texts near the top of a column, less those of totals."""
    cells = reading.connection.sql(f"select {casts.text(sheet, at)} from ({sheet.query}) limit {_SAMPLE_ROWS}")
    return {text for (text,) in cells.fetchall() if text and "total" not in text.lower()}


def are_week_numbers(texts: set[str]) -> bool:
    """But for those written as 2027-W03, which are as good as dates."""
    return _are_bare_numbers(texts) or any(is_numbered(text) and not read_date(text, None) for text in texts)


def _are_bare_numbers(texts: set[str]) -> bool:
    return bool(texts) and all(re.fullmatch(_BARE, text.lower()) for text in texts)


def with_dates(sheet: Sheet, at: int, keys: list[str], reading: Reading) -> Sheet:
    """The sheet itself, unless the column holds week numbers. Each of those becomes its week's first day."""
    texts, header, cell = first_texts(sheet, at, reading), sheet.headers[at], f"lower({casts.text(sheet, at)})"
    is_bare = _are_bare_numbers(texts)
    year_at = next((place for place, found in enumerate(keys) if found in _YEARS), None)
    if is_bare and keys[at] in ("day", "date"):
        if year_at is None or "month" not in keys:
            raise UnreadableError("These are no dates. Write them as 2027-01-31.", column=header)
        return sheet.with_cells(
            at, " || ' ' || ".join(casts.text(sheet, part) for part in (year_at, keys.index("month"), at))
        )
    if texts and (
        all(map(is_month, texts)) or (_SAYS_MONTH.search(header) and (is_bare or any(map(is_numbered, texts))))
    ):
        raise UnreadableError(_MONTHLY, column=header)
    if is_bare and year_at is None:
        remedy = "Add a column called year, or write them as 2027-W03."
        raise UnreadableError(f"These week numbers have no year. {remedy}", column=header)
    if is_bare and year_at is not None:
        cell = f"lower({casts.text(sheet, year_at)}) || '-' || {cell}"
        header += f" {sheet.headers[year_at]}"
    elif sum(map(is_numbered, texts)) <= len(texts) / 2:
        return sheet
    found = reading.connection.sql(f"select distinct {cell} from ({sheet.query})").fetchall()
    numbers = {text: number for (text,) in found if text and (number := _year_and_week(text))}
    days = {text: str(day) for text, day in _first_days(numbers, header, reading).items()}
    written, meant = (", ".join(map(literal, texts)) for texts in (days, days.values()))
    return sheet.with_cells(at, f"coalesce([{meant}][list_position([{written}], {cell})], {casts.text(sheet, at)})")


def _year_and_week(text: str) -> tuple[int, int] | None:
    for pattern, (year, week) in _NUMBERED.items():
        if found := re.fullmatch(pattern, text):
            return int(found[year]) + 2000 * (len(found[year]) == 2), int(found[week])
    return None


def _first_days(numbers: dict[str, tuple[int, int]], header: str, reading: Reading) -> dict[str, date]:
    """A week that its year does not have is left as it is, and so becomes an error at its row."""
    starts = {int(year): date.fromisoformat(day) for year, day in reading.settings.fiscal_year_start.items()}
    years, written = sorted({year for year, _ in numbers.values()}), " ".join(numbers)
    says_week = _SAYS_WEEK.search(header) or re.search("[ws]", written)
    if not says_week and max((week for _, week in numbers.values()), default=0) <= 13:
        raise UnreadableError(
            f"These could be months or week numbers. If they are weeks, write them as 2027-W03. If not: {_TOO_LONG}",
            column=header,
        )
    is_fiscal = bool(starts or re.search(r"(?i)fiscal|\bfy|\bfw", f"{header} {written}"))
    if is_fiscal and (missing := [year for year in years if year not in starts]):
        example = ", ".join(f"{year}: {year}-02-01" for year in missing)
        raise UnreadableError(
            f"These are weeks of a fiscal year. Give the first day of each year's week 1 in the var "
            f"fiscal_year_start, as in {{{example}}}.",
            column=header,
        )
    if not is_fiscal:
        starts = {year: date.fromisocalendar(year, 1, 1) for year in (*years, *(year + 1 for year in years))}
    days = {text: starts[year] + timedelta(weeks=week - 1) for text, (year, week) in numbers.items() if 1 <= week <= 53}
    days = {text: day for text, day in days.items() if day < starts.get(numbers[text][0] + 1, date.max)}
    if not days:
        raise UnreadableError("These are neither dates nor week numbers. Write 2027-01-31 or 2027-W03.", column=header)
    last = max(days, key=lambda text: (days[text], text))
    words = f"These are read as {'fiscal' if is_fiscal else 'ISO'} week numbers: {last} starts on {days[last]}."
    if is_fiscal or re.fullmatch(r"\d{4}-?w\d\d", last):
        reading.notes.append(Note("meaning", words))
    else:
        remedy = "If your weeks are counted from another day, set the var fiscal_year_start."
        reading.notes.append(Note("warning", f"{words} {remedy}", None, header))
    return days


def check_period(sheet: Sheet, at: int, keys: list[str], reading: Reading) -> None:
    """A report may say itself where each row ends."""
    end = next((place for place, found in enumerate(keys) if found in _ENDS and place != at), None)
    if end is None or not re.search("start|from|begin", keys[at] + key(sheet.headers[at])):
        return
    pairs = f"select {casts.text(sheet, at)}, {casts.text(sheet, end)} from ({sheet.query}) limit {_SAMPLE_ROWS}"
    for texts in set(reading.connection.sql(pairs).fetchall()):
        firsts, lasts = (read_date(text or "", None) for text in texts)
        lengths = [(lasts[order] - day).days for order, day in firsts.items() if order in lasts and lasts[order] >= day]
        if lengths and min(lengths) > 7:
            raise UnreadableError(f"A row spans more than a week. {_TOO_LONG}", column=sheet.headers[end])


def check_spans(rows: str, header: str, is_ending: bool, reading: Reading) -> None:
    """Rows that are further apart than a week would otherwise be taken for one day's sales, or one week's."""
    counts = reading.connection.sql(
        f"select week, count(*) from ({rows}) where week is not null and units_sold is not null group by 1 order by 1"
    ).fetchall()
    days = [day for day, _ in counts]
    gaps = [(later - day).days for day, later in pairwise(days)]
    is_by_month = all(day.day == 1 for day in days) or all((day + timedelta(1)).day == 1 for day in days)
    if days and is_by_month and (_SAYS_MONTH.search(header) or (gaps and min(gaps) <= 31) or len(gaps) > 1):
        raise UnreadableError(_MONTHLY, column=header)
    long_gaps = sorted(gap for gap in gaps if gap >= 13)
    if len(long_gaps) >= max(2, 0.75 * len(gaps)) and sum(count for _, count in counts) >= 2 * len(days):
        gap = long_gaps[len(long_gaps) // 2]
        cause = "The sales are monthly." if 29 <= gap <= 31 else f"The dates of the sales are {gap} days apart."
        raise UnreadableError(f"{cause} {_TOO_LONG}", column=header)
    if is_ending and (odd := [day for day in days if day.weekday() != days[len(days) // 2].weekday()]):
        remedy = "Remove that part of a week, or date it by the day on which the whole week ends."
        raise UnreadableError(f"The week that ends on {odd[-1]} ends on another weekday. {remedy}", column=header)
