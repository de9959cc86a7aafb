"""Read one input into its raw table."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyRelation

from sellthrough.common.columns import sql_types
from sellthrough.common.frames import to_arrow
from sellthrough.engine import relations
from sellthrough.inputs import sources
from sellthrough.inputs.attempts import Inputs, relation_rows
from sellthrough.inputs.part_names import numbered_names
from sellthrough.inputs.peek import layout_in
from sellthrough.inputs.platforms.layout import Layout
from sellthrough.inputs.platforms.shopify import products as shopify
from sellthrough.inputs.platforms.shopify.listing import as_listing
from sellthrough.inputs.platforms.woocommerce import products as woocommerce
from sellthrough.inputs.sales.evidence import SAMPLE_ROWS
from sellthrough.inputs.sheet import NOTE_TYPES, PART_ROWS, Findings, Note, UnreadableError, notes_frame
from sellthrough.inputs.versions import version_of
from sellthrough.settings.tables import TABLES
from sellthrough.settings.variables import Settings

NAMED_FILES = 4
WOOCOMMERCE_ID_TYPES = dict.fromkeys(("product_id", "shop_id", "sku"), "string")


def raw_types(table: str) -> dict[str, str]:
    """The columns of a raw table, but for the retailer's own."""
    return sql_types(TABLES[table]) | NOTE_TYPES


def read_input(session: Any, table: str, settings: Settings, raw_products: Any = None) -> Any:
    """The input's rows and notes. A fault becomes a note, so that one build reports them all."""
    relation, paths = settings.input_tables.get(table), []
    with suppress(UnreadableError):  # noted when the rows are read
        paths = [] if relation else sources.find_files(table, settings)
    parts = numbered_names(paths) if len(paths) > 1 else {}
    facts = [
        Note("source", relation.replace('"', "") if relation else _named(paths) or table),
        *(Note("part", name, number * PART_ROWS) for number, name in parts.items()),
        Note("version", version_of(session, table, settings), problem_value=uuid4().hex),
    ]
    inputs = Inputs(session, settings, raw_products)
    if table == "sales" and (rows := relations.distributed_rows(session, relation, paths)) is not None:
        return _read_distributed(rows, inputs, facts)
    query, notes = inputs.rows(table)
    return relations.from_local(session, _raw_table(inputs, table, query, notes + facts))


def read_shopify_listing(session: Any, settings: Settings) -> pd.DataFrame:
    """Faults are noted under products."""
    if not _catalogue_is(shopify.PRODUCTS, settings):
        return pd.DataFrame()
    variants, _ = Inputs(session, settings).attempt(
        "products", lambda reading: shopify.variants_of(sources.open_files(reading), reading)
    )
    return pd.DataFrame() if variants is None else as_listing(variants)


def read_woocommerce_ids(session: Any, settings: Settings) -> pd.DataFrame:
    """Each product's ID and SKU, since an import cannot find every product by its product_id."""
    if not _catalogue_is(woocommerce.PRODUCTS, settings):
        return pd.DataFrame()
    listing = Inputs(session, settings).listing()
    return listing[listing["shop_id"].notna()]


def _named(paths: list[Path]) -> str:
    names = [path.name for path in paths]
    return " + ".join(names) if len(names) <= NAMED_FILES else f"{len(names)} files from {names[0]} to {names[-1]}"


def _catalogue_is(layout: Layout, settings: Settings) -> bool:
    with suppress(UnreadableError):
        paths = [] if "products" in settings.input_tables else sources.find_files("products", settings)
        return any(layout_in(path) is layout for path in paths)
    return False


def _raw_table(inputs: Inputs, table: str, rows: str | None, notes: list[Note]) -> DuckDBPyRelation:
    # Giving the notes every column supplies the optional ones that the input lacks.
    inputs.connection.register(f"{table}_notes", to_arrow(notes_frame(notes), raw_types(table)))
    return inputs.connection.sql(f"from {table}_notes" + (f" union all by name ({rows})" if rows else ""))


def _read_distributed(rows: Any, inputs: Inputs, facts: list[Note]) -> Any:
    """A sample gives the columns, their meaning and the notes on those. Each batch gives its rows and their notes."""
    findings, settings = Findings(), inputs.settings
    sample = _read_batch(relations.fetch_sample(rows, SAMPLE_ROWS), inputs, findings, facts)
    header_notes = sample.filter(pc.field("source_row").is_null())

    if "error" in header_notes["severity"].to_pylist():
        rows = rows.limit(0)

    def own_rows(batch: pa.RecordBatch) -> pa.Table:
        raw = _read_batch(pa.table(batch), Inputs(None, settings), replace(findings), [])
        is_kept = pc.field("source_row").is_valid() | (pc.field("severity") == "error")
        return raw.filter(is_kept).drop_columns("source_row")  # a place in a batch is no row number

    return relations.convert_distributed(rows, header_notes, own_rows)


def _read_batch(batch: pa.Table, inputs: Inputs, findings: Findings, facts: list[Note]) -> pa.Table:
    with inputs.connection as connection:
        connection.register("batch", batch)
        rows, notes = inputs.attempt("sales", partial(relation_rows, "batch"), findings)
        return relations.fetch(_raw_table(inputs, "sales", rows, notes + facts))
