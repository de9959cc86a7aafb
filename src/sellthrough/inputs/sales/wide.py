"""Sales with a column per week."""

import re
from collections.abc import Sequence
from dataclasses import replace

from sellthrough.inputs import casts
from sellthrough.inputs.dates import read_date
from sellthrough.inputs.headers import mapped_keys, names_of
from sellthrough.inputs.sales.spans import ENDING, is_month, is_numbered
from sellthrough.inputs.sheet import Note, Reading, Sheet, UnreadableError, literal
from sellthrough.settings.tables import TABLES, WEEK_ENDING

_NAMES = {column.name: set(names_of(column)) for column in TABLES["sales"]}
_BARE_WEEK = re.compile(r"(?i)(w|wk|week|kw)\W*\d{1,2}")
_ENDING_TITLE = re.compile(r"(?i)week[\W_]*end(ing)?\b(?!\W*\d)")
_MONEY_TITLE = re.compile(r"(?i)sum of (net |gross |total )?(revenue|amount|value|turnover)|sum of (net|gross) sales")
_AROUND_A_DATE = re.compile(
    r"^(units|qty|quantity|sales|sold)\W+|\W+(units|qty|quantity|sales|sold)$"
    r"|\b(w/?[ce]|week (of|commencing|starting|beginning|ending))\b\W*",
    re.IGNORECASE,
)


def dated_headers(headers: Sequence[str]) -> dict[int, str]:
    """By position, the date in each header that is one."""
    texts = {at: _AROUND_A_DATE.sub("", header.strip()[:200]) for at, header in enumerate(headers)}
    return {at: text for at, text in texts.items() if read_date(text, None) or is_numbered(text) or is_month(text)}


def with_a_row_per_week(sheet: Sheet, reading: Reading) -> Sheet:
    """The sheet itself, unless its dates are in the header. Its cells are then units, and an empty one is no sale."""
    keys = mapped_keys(sheet.headers, "sales", reading.settings)
    if _NAMES["week"] & set(keys) and _NAMES["units_sold"] & set(keys):
        return sheet
    weeks = dated_headers(sheet.headers)
    months = [text[:3].lower() for text in weeks.values() if is_month(text)]
    if len(weeks) < 2 or (len(set(months)) < len(months) and len(set(months[:5])) < len(months[:5])):
        if months[1:] or sum(bool(_BARE_WEEK.fullmatch(header.strip())) for header in sheet.headers) > 1:
            raise UnreadableError("It has a column per week, with no year. Head each as 2027-01-18 or 2027-W03.")
        return sheet
    if len(set(weeks.values())) < len(weeks):
        raise UnreadableError("It has several columns for one week. Keep the one with the units sold.")
    kept = [at for at, found in enumerate(keys) if found in _NAMES["product_id"] | _NAMES["location_id"]]
    if not kept:
        raise UnreadableError("It has a column per week, and none for the product. Call that one product_id.")
    ids = ", ".join(f"c{at}" for at in kept)
    reading.connection.execute(f"create or replace temp table wide_{reading.name} as {sheet.query}")
    _check_one_row_each(sheet, reading, kept[0], ids)
    _check_units(sheet, reading, list(weeks))

    # The header of a column that is not kept stays, as column_names may name it.
    named = reading.settings.column_names.get("sales", {})
    blank = [at for at in range(len(keys)) if at not in kept and sheet.headers[at].strip() in named]
    cells = [*(f"c{at}" for at in kept), *("cast(null as varchar)" for _ in blank)]
    cells.append(f"unnest([{', '.join(map(literal, weeks.values()))}])")
    cells.append(f"unnest([{', '.join(casts.as_written(sheet, at, 'number', reading.settings) for at in weeks)}])")
    selected = ", ".join(f"{cell} as c{at}" for at, cell in enumerate(cells))
    rows = f"select {selected}, {sheet.row_number} as source_row from wide_{reading.name}"
    is_ending = all(ENDING.search(sheet.headers[at]) for at in weeks) or bool(_ENDING_TITLE.search(sheet.title))
    if WEEK_ENDING in named.values():
        raise UnreadableError("It has a column per week. Put W/E before each date that is a week's last day.")
    headers = [*(sheet.headers[at] for at in (*kept, *blank)), "week ending" if is_ending else "date", "units"]
    reading.notes.append(Note("meaning", f"Each of {len(weeks)} dated columns holds the units sold then."))
    return replace(
        sheet,
        query=f"from ({rows}) where c{len(cells) - 1} not in ('', '-', '–', '—')",
        headers=headers,
        types=[*(sheet.types[at] for at in kept), *["VARCHAR"] * (len(cells) - len(kept))],
        first_row=None,
    )


def _check_one_row_each(sheet: Sheet, reading: Reading, first: int, ids: str) -> None:
    """Rows for units, revenue and stock would otherwise be added up."""
    repeated = reading.connection.sql(
        f"select max({sheet.row_number}) from wide_{reading.name} "
        f"where lower({casts.text(sheet, first)}) not like '%total%' "
        f"group by {ids} having count(*) > 1 order by 1 limit 1"
    ).fetchall()
    if repeated:
        remedy = "Keep one row of units for each product, or call the column that tells them apart location_id."
        raise UnreadableError(f"It has a column per week, and this row repeats a product. {remedy}", repeated[0][0])


def _check_units(sheet: Sheet, reading: Reading, places: list[int]) -> None:
    """A pivot of takings looks just like one of units, but for its title and its cents."""
    if any(re.search(r"(?i)units|qty|quantity", sheet.headers[at]) for at in places):
        return
    cells = f"select unnest([{', '.join(casts.text(sheet, at) for at in places)}]) as cell from wide_{reading.name}"
    is_money = r"regexp_matches(cell, '[$£€]|[.,]([1-9]\d?|0[1-9])$')"
    ((share,),) = reading.connection.sql(
        f"select avg(cast({is_money} as integer)) from ({cells}) where cell != '0'"
    ).fetchall()
    if (share or 0) > 0.1 or _MONEY_TITLE.search(sheet.title):
        remedy = "Export the units sold. If these are units, put the word units after each date."
        raise UnreadableError(f"It has a column per week, whose cells look like money. {remedy}")
