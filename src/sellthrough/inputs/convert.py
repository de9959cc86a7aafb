"""Turn a sheet's cells into typed columns, and note each cell that is not valid.

Clean sales are cast by DuckDB in one pass. Anything else has its distinct texts read in Python and
joined back, so no row is ever looped over.
"""

import pandas as pd
from duckdb import DuckDBPyConnection

from sellthrough.common.columns import SQL_TYPES, Column
from sellthrough.common.frames import to_arrow
from sellthrough.inputs import casts
from sellthrough.inputs.cells import Cell, read_cells
from sellthrough.inputs.headers import match_columns
from sellthrough.inputs.sheet import Note, Reading, Sheet
from sellthrough.settings.tables import PLANNED_PREFIX
from sellthrough.settings.variables import Settings

NOTES_PER_FAULT = 100
SAMPLE_ROWS = 2000
_TOTALS = r"(?i)(grand |sub-?)?(totals?|sum|summe|gesamt\w*|totaal|totale)\W*(\(.*\))?"


def convert(sheet: Sheet, reading: Reading) -> str:
    """Returns a query for the typed rows."""
    connection, settings = reading.connection, reading.settings
    columns = match_columns(sheet.headers, reading.table, settings, reading.notes)
    if reading.table == "sales":
        columns = _without_free_text(sheet, columns, reading)
        may_be_clean = sheet.delimiter != ";" and settings.decimal_mark != ","
        if may_be_clean and (rows := _cast_clean(connection, sheet, columns, settings)):
            return rows
    return _Careful(connection, sheet, reading.table, reading.notes).convert(columns, settings)


def _without_free_text(sheet: Sheet, columns: dict[int, Column], reading: Reading) -> dict[int, Column]:
    """Text beside sales is of no use unless it is known in advance, and may name a customer."""
    kept = {}
    for at, column in columns.items():
        if column.kind == "any" and not column.name.startswith(PLANNED_PREFIX):
            sample = reading.connection.sql(f"select {casts.text(sheet, at)} from ({sheet.query}) limit {SAMPLE_ROWS}")
            texts = [text for (text,) in set(sample.fetchall()) if text]
            if _is_text(read_cells({column: texts}, sheet.delimiter, reading.settings)[column]):
                reading.notes.append(Note("warning", "It holds text, so it is not used.", None, sheet.headers[at]))
                continue
        kept[at] = column
    return kept


def _is_text(cells: dict[str, Cell]) -> bool:
    return any(cell.fault and not cell.is_ambiguous for cell in cells.values())


def _cast_clean(
    connection: DuckDBPyConnection, sheet: Sheet, columns: dict[int, Column], settings: Settings
) -> str | None:
    values = {at: casts.clean(sheet, at, column.kind, settings) for at, column in columns.items()}
    selected = ", ".join(f"{value} as {columns[at].name}" for at, value in values.items())
    is_odd = " or ".join(
        f"({column.name} is null and (cast(c{at} as varchar) != '' or {column.name in ('product_id', 'week')}))"
        for at, column in columns.items()
    )
    connection.execute(
        f"create or replace temp table clean_sales as "
        f"select {selected}, {is_odd} as is_odd {sheet.kept_row} from ({sheet.query})"
    )
    if connection.sql("from clean_sales where is_odd limit 1").fetchall():
        connection.execute("drop table clean_sales")
        return None
    names = ", ".join(column.name for column in columns.values())
    return f"select {sheet.row_number} as source_row, {names} from clean_sales"


class _Careful:
    """The conversion that copes with anything. It holds the cells as text in a temporary table."""

    def __init__(self, connection: DuckDBPyConnection, sheet: Sheet, table: str, notes: list[Note]) -> None:
        self._connection, self._sheet, self._notes, self._cells = connection, sheet, notes, f"{table}_cells"
        self._row = f"{self._cells}.{sheet.row_number}"

    def convert(self, columns: dict[int, Column], settings: Settings) -> str:
        self._load(columns, settings)
        texts = {
            column: [text for (text,) in self._fetch(f"select distinct c{at} from {self._cells} where c{at} != ''")]
            for at, column in columns.items()
            if column.kind not in ("text", "word")
        }
        meanings = read_cells(texts, self._sheet.delimiter, settings)
        selected, joins = [f"{self._row} as source_row"], ""
        for at, column in columns.items():
            join, value, fault = "", casts.word(f"c{at}") if column.kind == "word" else f"c{at}", "null"
            if column in meanings and not (column.kind == "any" and _is_text(meanings[column])):
                lookup = self._register(at, column, meanings[column])
                join, value, fault = (
                    f" left join {lookup} on c{at} = {lookup}.text",
                    f"{lookup}.value",
                    f"{lookup}.fault",
                )
                if column.kind == "amount":
                    selected.append(f"{lookup}.is_share as {column.name}_is_share")
            self._check(at, column, casts.fault(column, f"c{at}", value, fault), join)
            selected.append(f"{value} as {column.name}")
            joins += join
        return f"select {', '.join(selected)} from {self._cells}{joins}"

    def _fetch(self, query: str) -> list[tuple]:
        return self._connection.sql(query).fetchall()

    def _load(self, columns: dict[int, Column], settings: Settings) -> None:
        """Load the cells, less empty rows and a closing row of totals."""
        sheet, cells = self._sheet, self._cells
        texts = [f"{casts.as_written(sheet, at, column.kind, settings)} as c{at}" for at, column in columns.items()]
        first = ", ".join(casts.text(sheet, at) for at in range(len(sheet.headers)))
        self._connection.execute(
            f"create or replace temp table {cells} as select {', '.join(texts)}, "
            f"regexp_full_match(coalesce({first}), '{_TOTALS}') as says_total {sheet.kept_row} from ({sheet.query})"
        )
        self._connection.execute(f"delete from {cells} where says_total is null")
        # A product may be called Total, but then its row is as full as the others.
        has_gap = " or ".join(f"c{at} is null" for at in columns)
        is_all_numbers = sum(column.kind in ("text", "date") for column in columns.values()) == 1
        totals = f"from {cells} where rowid = (select max(rowid) from {cells}) and says_total"
        totals += "" if is_all_numbers else f" and ({has_gap})"
        for (row,) in self._fetch(f"select {sheet.row_number} {totals}"):
            self._notes.append(Note("warning", "This row of totals is left out.", row))
            self._connection.execute(f"delete {totals}")

    def _register(self, at: int, column: Column, meanings: dict[str, Cell]) -> str:
        name = f"{self._cells}_{at}"
        lookup = pd.DataFrame(map(vars, meanings.values())).assign(text=list(meanings))
        types = {
            "text": "string",
            "value": SQL_TYPES.get(column.kind, "double"),
            "is_share": "boolean",
            "fault": "string",
        }
        self._connection.register(name, to_arrow(lookup, types))
        return name

    def _check(self, at: int, column: Column, fault: str, join: str) -> None:
        found = self._fetch(
            f"select {self._row}, left(c{at}, 200), {fault} as why, count(*) over () "
            f"from {self._cells}{join} where why is not null order by 1 limit {NOTES_PER_FAULT}"
        )
        header = self._sheet.headers[at].strip()
        self._notes += [Note("error", why, row, header, text) for row, text, why, _ in found]
        if found and found[0][3] > len(found):
            self._notes.append(Note("error", f"{found[0][3] - len(found):,} more cells are at fault.", None, header))
