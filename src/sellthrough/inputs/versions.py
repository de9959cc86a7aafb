"""A hash of what an input holds, to tell whether it has changed since it was read."""

import hashlib
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from sellthrough.common.errors import SellthroughError
from sellthrough.engine.frames import content_hash
from sellthrough.inputs.sheet import UnreadableError
from sellthrough.inputs.sources import find_files
from sellthrough.settings.tables import TABLES
from sellthrough.settings.variables import Settings

_HISTORY_SETTINGS = (
    *("column_names", "encoding", "decimal_mark", "date_order", "time_zone", "week_starts_on", "cover_weeks"),
    *("known_in_advance", "random_seed", "demand_model", "winsor_share", "folds", "fold_weeks"),
)


def version_of(session: Any, table: str, settings: Settings) -> str:
    try:
        if relation := settings.input_tables.get(table):
            return content_hash(session, relation)
        paths = find_files(table, settings) + (find_files("inventory", settings) if table == "products" else [])
        return " ".join(_digest(part) for path in paths for part in _parts(path))
    except (UnreadableError, duckdb.Error, OSError):  # the reader reports these
        return "unreadable"


def check_history(session: Any, built: pd.DataFrame, current: pd.DataFrame) -> pd.DataFrame:
    """Each table has a row per input of the history: as it was when that was built, and as last read."""
    then, now = (Settings.from_json(table["settings"].iloc[0]) for table in (built, current))
    changes = [f"the var {name}" for name in _HISTORY_SETTINGS if getattr(then, name) != getattr(now, name)]
    last_read = current.set_index("input")
    for row in built.itertuples():
        # A replan reads the ledger again, and not the products or the sales.
        version = version_of(session, row.input, now) if row.input in TABLES else last_read["version"][row.input]
        if row.reading != last_read["reading"][row.input] or row.version != version:
            changes.append(row.input)
    if changes:
        raise SellthroughError(
            f"The history is out of date: {', '.join(changes)} changed after it was built. Run a whole dbt build."
        )
    return built[["input", "version"]]


def _parts(path: Path) -> list[Path]:
    return sorted(path.rglob("*.parquet")) if path.is_dir() else [path]


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]
