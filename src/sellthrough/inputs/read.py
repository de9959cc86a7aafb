"""Read one input into its raw table."""

import duckdb
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from sellthrough.frames import to_arrow
from sellthrough.inputs import sources
from sellthrough.inputs.convert import convert
from sellthrough.inputs.schema import REQUIRED_TABLES, TABLES, sql_types
from sellthrough.inputs.sheet import NOTE_TYPES, Note, UnreadableError, notes_frame
from sellthrough.settings import Settings


def read_input(connection: DuckDBPyConnection, table: str, settings: Settings) -> DuckDBPyRelation:
    """The input's rows and notes. A fault becomes a note, so that one build reports them all."""
    notes: list[Note] = []
    label, rows = settings.input_tables.get(table), None
    try:
        if label:
            rows = convert(connection, sources.open_relation(connection, label), table, settings, notes)
        elif path := sources.find_file(table, settings):
            label = path.name
            rows = convert(connection, sources.open_file(connection, path), table, settings, notes)
        elif table in REQUIRED_TABLES:
            raise UnreadableError(f"There is no such file. Put {table}.csv in {settings.input_dir}.")
    except UnreadableError as error:
        notes.append(error.note)
    except (duckdb.Error, OSError, UnicodeError) as error:
        notes.append(Note("error", f"It cannot be read ({error}). Export it again."))
    notes.append(Note("source", label or table))
    # Giving the notes every column supplies the optional ones that the input lacks.
    connection.register(f"{table}_notes", to_arrow(notes_frame(notes), sql_types(TABLES[table]) | NOTE_TYPES))
    return connection.sql(f"from {table}_notes" + (f" union all by name from {rows}" if rows else ""))
