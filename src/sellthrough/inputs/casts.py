"""The DuckDB expressions that read one column of a sheet."""

from sellthrough.common.columns import Column
from sellthrough.inputs.cells import NO_RESULT, NOT_CALCULATED
from sellthrough.inputs.dates import TIME_OF_DAY, ZONE
from sellthrough.inputs.sheet import Sheet, literal
from sellthrough.settings.variables import Settings

_FRACTIONS = ("DOUBLE", "FLOAT", "DECIMAL")
ROUNDED_ID = "A spreadsheet has rounded this id. Export it again with the column formatted as text."


def text(sheet: Sheet, at: int) -> str:
    """The cell as trimmed text, or null. A whole number has no decimals, so that an id of 7.0 is 7."""
    cell = f"cast(c{at} as varchar)"
    if sheet.types[at].startswith(_FRACTIONS):
        return rf"nullif(regexp_replace({cell}, '\.0*$', ''), 'nan')"
    tidy = rf"""regexp_replace(trim(nfc_normalize({cell}), e' \t\r\n' || chr(160) || chr(65279)), '^="(.*)"$', '\1')"""
    # Nearly all cells are plain, and the test is far cheaper than the tidying.
    is_plain = (
        f"strlen({cell}) = length({cell}) and ascii({cell}) not in (0, 9, 10, 13, 32, 61) and right({cell}, 1) > ' '"
    )
    return f"case when {is_plain} then {cell} else nullif({tidy}, '') end"


def as_written(sheet: Sheet, at: int, kind: str, settings: Settings) -> str:
    """The text to look up: as few distinct ones as will do, and no doubt about a typed number's mark."""
    if kind == "date":
        if sheet.types[at].startswith(("DATE", "TIMESTAMP")):
            return f"cast({clean(sheet, at, kind, settings)} as varchar)"
        return (
            text(sheet, at) if settings.time_zone else f"regexp_replace({text(sheet, at)}, '{TIME_OF_DAY}{ZONE}$', '')"
        )
    if kind not in ("text", "word") and sheet.types[at].startswith(_FRACTIONS):
        return rf"regexp_replace({text(sheet, at)}, '(\.\d{{3}})$', '\1' || '0')"
    return text(sheet, at)


def clean(sheet: Sheet, at: int, kind: str, settings: Settings) -> str:
    """The value if the cell is in its plainest form, else null."""
    cell, given = f"c{at}", sheet.types[at]
    if kind == "text":
        return text(sheet, at)
    if kind != "date":
        # A single-precision 9.99 is 9.99 only by way of its text.
        number = f"try_cast({f'cast({cell} as varchar)' if given == 'FLOAT' else cell} as double)"
        return f"case when abs({number}) < 1e12 then {number} end"
    if given == "TIMESTAMP WITH TIME ZONE":
        return f"cast(timezone({literal(settings.time_zone or 'UTC')}, {cell}) as date)"
    if given.startswith(("DATE", "TIMESTAMP")):
        return f"cast({cell} as date)"
    cell = f"cast({cell} as varchar)"
    is_local = f"strlen({cell}) <= 19" if settings.time_zone else "true"
    is_iso = f"{cell} like '____-__-__' or ({cell} like '____-__-_____:%' and {is_local})"
    return f"case when ({is_iso}) and {cell} > '1900' then try_cast(left({cell}, 10) as date) end"


def word(cell: str) -> str:
    return f"replace(lower({cell}), ' ', '_')"


def fault(column: Column, cell: str, value: str, unreadable: str) -> str:
    """What is wrong with the cell, or null."""
    cases = [f"when {cell} = {literal(NO_RESULT)} then {literal(NOT_CALCULATED)}"] * (column.kind != "any")
    cases += [f"when {unreadable} is not null then {unreadable}"]
    if column.is_required and not column.may_be_empty:
        cases.append(f"when {value} is null then 'The cell is empty. Fill it in.'")
    if column.valid:
        cases.append(f"when not ({column.valid.sql.format(value)}) then {literal(f'It must be {column.valid.words}.')}")
    if column.name == "product_id":
        cases.append(
            rf"when regexp_full_match({cell}, '\d[.,]\d+[Ee]\+\d+') "
            f"then {literal(ROUNDED_ID)}"
        )
    return f"cast(case {' '.join(cases)} end as varchar)"
