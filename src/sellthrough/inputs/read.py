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
from sellthrough.common.frames import stock_ids, to_arrow
from sellthrough.engine import relations
from sellthrough.inputs import sources
from sellthrough.inputs.attempts import Inputs, relation_rows
from sellthrough.inputs.part_names import numbered_names
from sellthrough.inputs.peek import layout_in
from sellthrough.inputs.platforms.shopify import products as shopify
from sellthrough.inputs.platforms.shopify.listing import LISTING_TYPES, as_listing
from sellthrough.inputs.platforms.woocommerce import products as woocommerce
from sellthrough.inputs.reviews import STYLE_TABS
from sellthrough.inputs.sales.evidence import SAMPLE_ROWS
from sellthrough.inputs.sheet import NOTE_TYPES, PART_ROWS, Findings, Note, UnreadableError, notes_frame
from sellthrough.inputs.versions import version_of
from sellthrough.settings.tables import LEVER_TABLES, TABLES
from sellthrough.settings.variables import Settings

NAMED_FILES = 4
RAW_LISTING_TYPES = LISTING_TYPES | {"shop_id": "string"}  # Shopify's rows have a handle, and WooCommerce's a shop_id


def raw_types(table: str) -> dict[str, str]:
    """The columns of a raw table, but for the retailer's own."""
    return sql_types(TABLES[table]) | NOTE_TYPES


LEVER_TYPES = {
    **dict.fromkeys(("input", "target_group", "stock_id", "attribute_value"), "string"),
    **dict.fromkeys(("is_rejected", "is_decision", "is_by_style"), "boolean"),
    **{name: kind for table in LEVER_TABLES for name, kind in raw_types(table).items() if name != "value"},
}


def read_input(session: Any, table: str, settings: Settings, raw_products: Any = None) -> Any:
    """The input's rows and notes. A fault becomes a note, so that one build reports them all."""
    inputs, relation = Inputs(session, settings, raw_products), settings.input_tables.get(table)
    if (
        table == "sales"
        and not settings.answers(table).needs_all_rows
        and (rows := relations.distributed_rows(session, relation, _paths(table, settings))) is not None
    ):
        return _read_distributed(rows, inputs, _facts(session, table, settings))
    return relations.from_local(session, _read_locally(session, table, inputs))


def read_levers(session: Any, settings: Settings) -> pd.DataFrame:
    """The rows and notes of the events and of every lever, in one table. `input` says whose each is."""
    inputs = Inputs(session, settings)
    tables = {table: relations.fetch(_read_locally(session, table, inputs)) for table in LEVER_TABLES}
    rows = relations.to_pandas(pa.concat_tables(tables.values(), promote_options="permissive"))
    group, zone, is_rejected = rows["product_group"], rows["price_zone"], rows["reject"].eq(True)
    group = (group + " of " + rows["department"]).fillna(group).fillna("department " + rows["department"])
    return rows.rename(columns={"value": "attribute_value"}).assign(
        input=[name for name, table in tables.items() for _ in range(len(table))],
        depth=rows["depth"].round(6),
        max_cover=rows["max_cover"].fillna(float("inf")),
        target_group=(group + " in " + zone).fillna(group).fillna("zone " + zone),
        is_rejected=is_rejected,
        is_decision=is_rejected | rows["new_price"].notna(),
        is_by_style=rows["source_row"].ge(STYLE_TABS * PART_ROWS).fillna(False),
        stock_id=stock_ids(rows),
    )


def read_listing(session: Any, settings: Settings) -> pd.DataFrame:
    """How the shop's platform knows each product, which an import has to repeat. Faults are noted under products."""
    layouts = list(map(layout_in, _paths("products", settings)))
    if woocommerce.PRODUCTS in layouts:
        return Inputs(session, settings).listing().dropna(subset="shop_id")
    if shopify.PRODUCTS not in layouts:
        return pd.DataFrame()
    variants, _ = Inputs(session, settings).attempt(
        "products", lambda reading: shopify.variants_of(sources.open_files(reading), reading)
    )
    return pd.DataFrame() if variants is None else as_listing(variants)


def _read_locally(session: Any, table: str, inputs: Inputs) -> DuckDBPyRelation:
    facts = _facts(session, table, inputs.settings)  # first, so that a file which changes meanwhile counts as changed
    query, notes = inputs.rows(table)
    return _raw_table(inputs, table, query, notes + facts)


def _paths(table: str, settings: Settings) -> list[Path]:
    with suppress(UnreadableError):  # noted when the rows are read
        return [] if table in settings.input_tables else sources.find_files(table, settings)
    return []


def _facts(session: Any, table: str, settings: Settings) -> list[Note]:
    relation, paths = settings.input_tables.get(table), _paths(table, settings)
    parts = numbered_names(paths) if len(paths) > 1 else {}
    return [
        Note("source", relation.replace('"', "") if relation else _named(paths) or table),
        *(Note("part", name, number * PART_ROWS) for number, name in parts.items()),
        Note("version", version_of(session, table, settings), problem_value=uuid4().hex),
    ]


def _named(paths: list[Path]) -> str:
    names = [path.name for path in paths]
    return " + ".join(names) if len(names) <= NAMED_FILES else f"{len(names)} files from {names[0]} to {names[-1]}"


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
