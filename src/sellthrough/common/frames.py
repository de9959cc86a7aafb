"""Typed frames: from pandas to Arrow, with cells that may hold a list."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from sellthrough.common.arrays import Floats, Ints

# Column name to SQL type. A Schema in a type's place stands for a list of such rows.
Schema = Mapping[str, Any]
_ARROW = {
    "string": pa.string(),
    "double": pa.float64(),
    "integer": pa.int32(),
    "bigint": pa.int64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
    "array<double>": pa.list_(pa.float64()),
}


def to_arrow(frame: pd.DataFrame, schema: Schema) -> pa.Table:
    """The schema's columns, in its types. Those that the frame lacks are null."""
    return pa.table({name: _column(frame, name, _arrow_type(kind)) for name, kind in schema.items()})


def stock_ids(rows: pd.DataFrame) -> pd.Series:
    """As the macro stock_id: each row's product, at its location if it has one."""
    ids = rows.reindex(columns=["product_id", "location_id"]).astype("str")
    return (ids["product_id"] + (" at " + ids["location_id"]).fillna("")).rename("stock_id")


def nest(rows: pd.DataFrame, counts: Ints | list[int], schema: Schema) -> pd.arrays.ArrowExtensionArray:
    """A column whose cells hold the rows in turn, so many each."""
    return _lists(to_arrow(rows, schema).to_struct_array(), counts)


def nest_numbers(table: Floats, counts: Ints | None = None) -> pd.arrays.ArrowExtensionArray:
    """A column whose cells hold a row of the table each, or so many of its first numbers."""
    counts = np.full(len(table), table.shape[1]) if counts is None else counts
    return _lists(pa.chunked_array([table[np.arange(table.shape[1]) < counts[:, None]]], pa.float64()), counts)


def _lists(values: pa.ChunkedArray, counts: Ints | list[int]) -> pd.arrays.ArrowExtensionArray:
    offsets = pa.array(np.append(0, np.cumsum(counts)), pa.int32())
    return pd.arrays.ArrowExtensionArray(pa.ListArray.from_arrays(offsets, values.combine_chunks()))


def _arrow_type(kind: str | Schema) -> pa.DataType:
    if isinstance(kind, str):
        return _ARROW[kind]
    return pa.list_(pa.struct({name: _arrow_type(inner) for name, inner in kind.items()}))


def _column(frame: pd.DataFrame, name: str, kind: pa.DataType) -> pa.Array:
    if name not in frame or frame[name].isna().all():
        return pa.nulls(len(frame), kind)
    return pa.array(frame[name], from_pandas=True).cast(kind)
