"""The one place that converts between the engine's frames and pandas."""

import logging
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa
from threadpoolctl import threadpool_limits

from sellthrough.settings import Settings

Schema = Mapping[str, str]  # column name to SQL type
BATCH_ROWS = 125_000
WORKERS = min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, 8)
log = logging.getLogger(__name__)
_ARROW = {
    "string": pa.string(),
    "double": pa.float64(),
    "integer": pa.int32(),
    "bigint": pa.int64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
}


def to_pandas(relation: Any) -> pd.DataFrame:
    """Fetch a whole relation. Only for what is bounded by the catalogue or by a sample."""
    return _pandas(relation.to_arrow_table())


def read_settings(relation: Any) -> Settings:
    return Settings.from_json(to_pandas(relation)["settings"].iloc[0])


def to_engine(session: Any, frame: pd.DataFrame, schema: Schema | None = None) -> Any:
    """Hand a frame to dbt. With a schema, empty and all-null columns keep their types."""
    return to_arrow(frame, schema) if schema else pa.Table.from_pandas(frame, preserve_index=False)


def to_records(session: Any, parts: Sequence[tuple[str, pd.DataFrame]], schema: Schema) -> Any:
    """Stack frames of several kinds, named in the column `record`: a Python model has one result."""
    schema = {"record": "string", **schema}
    tables = [to_arrow(frame.assign(record=kind), schema) for kind, frame in parts]
    return pa.concat_tables([to_arrow(pd.DataFrame(), schema), *tables])


def map_batches(relation: Any, function: Callable[[pd.DataFrame], pd.DataFrame], schema: Schema) -> Any:
    """Apply a row-wise function to a relation of any length, a batch at a time."""
    batches: Iterator[pa.RecordBatch] = relation.to_arrow_reader(BATCH_ROWS)
    results, done = [to_arrow(pd.DataFrame(), schema)], 0
    with ThreadPoolExecutor(WORKERS) as pool:
        while some := list(islice(batches, WORKERS)):
            results += pool.map(lambda batch: to_arrow(function(_pandas(batch)), schema), some)
            before, done = done, done + sum(map(len, some))
            if done // 10**6 > before // 10**6:
                log.info("Worked through %s rows", f"{done:,}")
    return pa.concat_tables(results)


def map_tasks(session: Any) -> Callable[[Callable[[Any], Any], list[Any]], Iterator[Any]]:
    """A `map` that runs its tasks side by side."""

    def in_threads(function: Callable[[Any], Any], tasks: list[Any]) -> Iterator[Any]:
        with threadpool_limits(1), ThreadPoolExecutor(WORKERS) as pool:
            yield from pool.map(function, tasks)

    return in_threads


def earlier_result(session: Any, relation: str) -> pd.DataFrame:
    """What a model made in the last build, if anything. dbt keeps it until the new result is stored."""
    try:
        return to_pandas(session.sql(f"from {relation}"))
    except duckdb.CatalogException:
        return pd.DataFrame()


def write_parquet(relation: Any, path: Path) -> None:
    relation.write_parquet(str(path))


def to_arrow(frame: pd.DataFrame, schema: Schema) -> pa.Table:
    """The schema's columns, in its types. Those that the frame lacks are null."""
    return pa.table({name: _column(frame, name, _ARROW[kind]) for name, kind in schema.items()})


def _column(frame: pd.DataFrame, name: str, kind: pa.DataType) -> pa.Array:
    if name not in frame or frame[name].isna().all():
        return pa.nulls(len(frame), kind)
    return pa.array(frame[name], from_pandas=True).cast(kind)


def _pandas(table: pa.Table | pa.RecordBatch) -> pd.DataFrame:
    return table.to_pandas(date_as_object=False)
