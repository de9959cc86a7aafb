"""Read one input into its raw table."""

import tempfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar
from uuid import uuid4

import duckdb
import pandas as pd
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from sellthrough.frames import to_arrow
from sellthrough.inputs import shopify, sources
from sellthrough.inputs.convert import convert
from sellthrough.inputs.schema import REQUIRED_TABLES, TABLES, sql_types
from sellthrough.inputs.sheet import NOTE_TYPES, Note, Reading, UnreadableError, notes_frame, sheet_of_frame
from sellthrough.inputs.versions import version_of
from sellthrough.settings import Settings

T = TypeVar("T")
LISTING_TYPES = {
    **dict.fromkeys(("product_id", "handle", "title", "sku", *shopify.OPTION_NAMES, *shopify.OPTIONS), "string"),
    "price": "double",
    "compare_at": "double",
    "has_new_headers": "boolean",
    "position": "bigint",
}


def read_input(connection: DuckDBPyConnection, table: str, settings: Settings) -> DuckDBPyRelation:
    """The input's rows and notes. A fault becomes a note, so that one build reports them all."""
    version = version_of(connection, table, settings)
    rows, notes = _attempt(connection, table, settings, _typed_rows)
    notes.append(Note("version", version, problem_value=uuid4().hex))
    if not any(note.severity == "source" for note in notes):
        notes.append(Note("source", table))
    # Giving the notes every column supplies the optional ones that the input lacks.
    connection.register(f"{table}_notes", to_arrow(notes_frame(notes), sql_types(TABLES[table]) | NOTE_TYPES))
    return connection.sql(f"from {table}_notes" + (f" union all by name ({rows})" if rows else ""))


def read_shopify_listing(connection: DuckDBPyConnection, settings: Settings) -> pd.DataFrame:
    """The variants as Shopify knows them, which a price import has to repeat. Faults are noted under products."""
    variants, _ = _attempt(connection, "products", settings, shopify.read_variants)
    return pd.DataFrame() if variants is None else variants.assign(position=variants.index)


def _attempt(
    connection: DuckDBPyConnection, table: str, settings: Settings, read: Callable[[Reading], T]
) -> tuple[T | None, list[Note]]:
    with tempfile.TemporaryDirectory() as scratch:
        reading = Reading(connection, table, settings, Path(scratch), [])
        try:
            try:
                return read(reading), reading.notes
            except duckdb.InvalidInputException:
                # DuckDB refuses a file that is not strictly regular. Row by row, each fault gets its place.
                reading = replace(reading, notes=[], is_row_by_row=True)
                return read(reading), reading.notes
        except UnreadableError as error:
            return None, [*reading.notes, error.note]
        except (duckdb.Error, OSError, EOFError, zlib.error) as error:
            cause = str(error).splitlines()[0]
            return None, [*reading.notes, Note("error", f"It cannot be read ({cause}). Check it, or export it again.")]


def _typed_rows(reading: Reading) -> str | None:
    table, settings = reading.table, reading.settings
    if relation := settings.input_tables.get(table):
        reading.notes.append(Note("source", relation.replace('"', "")))
        return convert(sources.open_relation(relation, reading), reading)
    paths = sources.find_files(table, settings)
    if not paths:
        if table in REQUIRED_TABLES:
            raise UnreadableError(f"This input is missing. Put {table}.csv in input_dir, or name it in input_tables.")
        return None
    reading.notes.append(Note("source", " + ".join(path.name for path in paths)))
    sheets = {path: sources.open_file(path, reading) for path in paths}
    sheet = sheets[paths[0]]
    if sources.shopify_table(sheet.headers) == table:
        if table == "products":
            rows = shopify.as_products(shopify.variants_of(sheets, reading), reading)
        else:
            rows = shopify.as_sales(shopify.read_orders(sheets, reading), reading)
        sheet, reading = sheet_of_frame(reading, rows), replace(reading, settings=replace(settings, column_names={}))
    return convert(sheet, reading)
