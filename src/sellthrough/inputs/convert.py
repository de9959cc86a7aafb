"""Turn a sheet's cells into typed columns, and note each cell that is not valid."""

from duckdb import DuckDBPyConnection

from sellthrough.inputs.schema import ATTRIBUTE_PREFIX, TABLES, TABLES_WITH_ATTRIBUTES, Column
from sellthrough.inputs.sheet import Note, Sheet, UnreadableError
from sellthrough.settings import Settings

_PERCENT = "try_cast(rtrim({0}, '%') as double) / if(ends_with({0}, '%'), 100, 1)"
_CASTS = {
    "text": "{0}",
    "word": "lower({0})",
    "number": "try_cast({0} as double)",
    "share": _PERCENT,
    "amount": _PERCENT,
    "date": "try_cast({0} as date)",
    "flag": "try_cast({0} as boolean)",
}


def convert(connection: DuckDBPyConnection, sheet: Sheet, table: str, settings: Settings, notes: list[Note]) -> str:
    """Returns the name of a temporary table with the typed rows."""
    known = {column.name: column for column in TABLES[table]}
    missing = [name for name, column in known.items() if column.is_required and name not in sheet.headers]
    if missing:
        raise UnreadableError(f"The column {', '.join(missing)} is missing. Add it.", 1)
    connection.execute(f"create or replace temp table {table}_cells as {sheet.query}")
    row, selected = f"rowid + {sheet.first_row}", []
    for at, header in enumerate(sheet.headers):
        cell, column = f"nullif(trim(cast(c{at} as varchar)), '')", known.get(header)
        if column is None and table in TABLES_WITH_ATTRIBUTES and header.isidentifier():
            words = connection.sql(
                f"from {table}_cells where {cell} is not null and try_cast({cell} as double) is null limit 1"
            )
            column = Column(ATTRIBUTE_PREFIX + header, "text" if words.fetchall() else "number")
        if column is None:
            continue
        value = _CASTS[column.kind].format(cell)
        selected.append(f"{value} as {column.name}")
        if column.kind == "amount":
            selected.append(f"ends_with({cell}, '%') as {column.name}_is_share")
        faults = {f"{cell} is not null and {value} is null": f"This is not a {column.kind}. Correct it."}
        if column.is_required and not column.may_be_empty:
            faults[f"{cell} is null"] = "The cell is empty. Fill it in."
        if column.rule:
            faults[f"not ({column.rule.sql.format(value)})"] = f"It must be {column.rule.words}. Correct it."
        for condition, message in faults.items():
            found = connection.sql(f"select {row}, {cell} from {table}_cells where {condition} order by 1 limit 100")
            notes += [Note("error", message, number, header, text) for number, text in found.fetchall()]
    connection.execute(
        f"create or replace temp table {table}_rows as "
        f"select {row} as source_row, {', '.join(selected)} from {table}_cells"
    )
    return f"{table}_rows"
