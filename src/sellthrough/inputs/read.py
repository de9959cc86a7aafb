"""Read one input into its raw table."""

import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar
from uuid import uuid4

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from sellthrough.common.columns import sql_types
from sellthrough.common.frames import to_arrow
from sellthrough.engine import relations
from sellthrough.inputs import sources
from sellthrough.inputs.convert import SAMPLE_ROWS, convert
from sellthrough.inputs.reviews import read_reviews
from sellthrough.inputs.sheet import NOTE_TYPES, Note, Reading, UnreadableError, notes_frame, sheet_of_frame
from sellthrough.inputs.shopify.listing import as_listing
from sellthrough.inputs.shopify.orders import as_sales, read_orders
from sellthrough.inputs.shopify.products import as_products, read_variants, variants_of
from sellthrough.inputs.versions import version_of
from sellthrough.settings.tables import REQUIRED_TABLES, REVIEWS, TABLES
from sellthrough.settings.variables import Settings

T = TypeVar("T")


def raw_types(table: str) -> dict[str, str]:
    """The columns of a raw table, but for the retailer's own."""
    return sql_types(TABLES[table]) | NOTE_TYPES


def read_input(session: Any, table: str, settings: Settings) -> Any:
    """The input's rows and notes. A fault becomes a note, so that one build reports them all."""
    relation, paths = settings.input_tables.get(table), []
    with suppress(UnreadableError):  # noted when the rows are read
        paths = [] if relation else sources.find_files(table, settings)
    facts = [
        Note("source", relation.replace('"', "") if relation else " + ".join(path.name for path in paths) or table),
        Note("version", version_of(session, table, settings), problem_value=uuid4().hex),
    ]
    if table == "sales" and (rows := relations.distributed_rows(session, relation, paths)) is not None:
        return _read_distributed(rows, settings, facts)
    connection = relations.local_connection(session)
    read = _reader(session, connection, relation, partial(_listed_locations, session, settings))
    return relations.from_local(session, _raw_table(connection, table, settings, read, facts))


def _reader(
    session: Any, connection: DuckDBPyConnection, relation: str | None, listed_locations: Callable[[], list[str]] = list
) -> Callable[[Reading], str | None]:
    if relation:
        return partial(_relation_rows, relations.local_name(session, connection, relation))
    return lambda reading: _file_rows(replace(reading, listed_locations=listed_locations))


def _listed_locations(session: Any, settings: Settings) -> list[str]:
    """Faults are noted under locations."""
    connection = relations.local_connection(session)
    read = _reader(session, connection, settings.input_tables.get("locations"))
    rows, _ = _attempt(connection, "locations", settings, read)
    ids = connection.sql(f"select distinct location_id from ({rows})").fetchall() if rows else []
    return sorted(location for (location,) in ids if location)


def read_shopify_listing(session: Any, settings: Settings) -> pd.DataFrame:
    """Faults are noted under products."""
    variants, _ = _attempt(relations.local_connection(session), "products", settings, read_variants)
    return pd.DataFrame() if variants is None else as_listing(variants)


def _raw_table(
    connection: DuckDBPyConnection,
    table: str,
    settings: Settings,
    read: Callable[[Reading], str | None],
    facts: list[Note],
) -> DuckDBPyRelation:
    rows, notes = _attempt(connection, table, settings, read)
    # Giving the notes every column supplies the optional ones that the input lacks.
    connection.register(f"{table}_notes", to_arrow(notes_frame(notes + facts), raw_types(table)))
    return connection.sql(f"from {table}_notes" + (f" union all by name ({rows})" if rows else ""))


def _read_distributed(rows: Any, settings: Settings, facts: list[Note]) -> Any:
    """A sample gives the columns and the notes on the header. Each batch gives its rows and the notes on them."""
    sample = _read_batch(relations.fetch(rows.limit(SAMPLE_ROWS)), settings, facts)
    header_notes = sample.filter(pc.field("source_row").is_null())

    if "error" in header_notes["severity"].to_pylist():
        rows = rows.limit(0)

    def own_rows(batch: pa.RecordBatch) -> pa.Table:
        raw = _read_batch(pa.table(batch), settings, [])
        is_kept = pc.field("source_row").is_valid() | (pc.field("severity") == "error")
        return raw.filter(is_kept).drop_columns("source_row")  # a place in a batch is no row number

    return relations.convert_distributed(rows, header_notes, own_rows)


def _read_batch(batch: pa.Table, settings: Settings, facts: list[Note]) -> pa.Table:
    with relations.local_connection() as connection:
        connection.register("batch", batch)
        return relations.fetch(_raw_table(connection, "sales", settings, partial(_relation_rows, "batch"), facts))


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


def _relation_rows(relation: str, reading: Reading) -> str:
    return convert(sources.open_relation(relation, reading), reading)


def _file_rows(reading: Reading) -> str | None:
    table, settings = reading.table, reading.settings
    if table == REVIEWS:
        paths = sources.find_files(table, settings)
        reading.notes.extend(sources.unread_reviews(settings))
        reading = replace(reading, settings=replace(settings, column_names={}))
        return convert(sheet_of_frame(reading, read_reviews(paths, reading)), reading) if paths else None
    sheets = sources.open_files(reading)
    if not sheets:
        if table in REQUIRED_TABLES:
            raise UnreadableError(f"This input is missing. Put {table}.csv in input_dir, or name it in input_tables.")
        return None
    sheet = next(iter(sheets.values()))
    if sources.shopify_table(sheet.headers) == table:
        if table == "products":
            rows = as_products(variants_of(sheets, reading), reading)
        else:
            rows = as_sales(read_orders(sheets, reading), reading)
        sheet, reading = sheet_of_frame(reading, rows), replace(reading, settings=replace(settings, column_names={}))
    return convert(sheet, reading)
