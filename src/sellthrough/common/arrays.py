"""Array types, and random draws that depend on an id and never on row order."""

import hashlib
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
TINY = 1e-9  # more than the error of a float, and less than any coin or depth


def floats(column: pd.Series | pd.DataFrame) -> Floats:
    """Numbers with NaN for every kind of missing value."""
    return column.to_numpy(dtype=float, na_value=np.nan)


def draws(ids: Iterable[str], *salt: object) -> Floats:
    """One uniform number in [0, 1) per id. Different salts give independent draws."""
    key = hashlib.sha256(repr(salt).encode()).hexdigest()[:16]
    hashed = pd.util.hash_array(np.asarray(ids, dtype=object), hash_key=key, categorize=False)
    return (hashed >> np.uint64(11)) / 2.0**53


def sum_by(codes: Ints, values: Floats, size: int) -> Floats:
    """Sum the rows of a vector or matrix that share a code."""
    if values.ndim == 1:
        return np.bincount(codes, values, size).astype(float)
    return np.column_stack([sum_by(codes, column, size) for column in values.T])
