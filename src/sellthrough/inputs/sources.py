"""Find the file or table behind an input, and open it."""

import csv
import glob
from pathlib import Path

from duckdb import DuckDBPyConnection

from sellthrough.inputs.sheet import Sheet, UnreadableError, literal
from sellthrough.settings import Settings

ENDINGS = (".csv", ".csv.gz", ".parquet")


def find_file(table: str, settings: Settings) -> Path | None:
    if settings.input_dir is None:
        return None
    folder = Path(settings.input_dir).expanduser()
    if not folder.is_dir():
        raise UnreadableError(f"The folder {folder} does not exist. Correct the var input_dir.")
    names = {table + ending for ending in ENDINGS}
    found = sorted(path for path in folder.iterdir() if path.name.lower() in names)
    if len(found) > 1:
        raise UnreadableError(f"{' and '.join(path.name for path in found)} both hold {table}. Keep one.")
    return found[0] if found else None


def open_file(connection: DuckDBPyConnection, path: Path) -> Sheet:
    name = literal(glob.escape(str(path)))
    if path.suffix.lower() == ".parquet":
        return open_relation(connection, f"read_parquet({name}, hive_partitioning = false)")
    with path.open(encoding="utf-8-sig", newline="") as file:
        headers = next(csv.reader(file), [])
    columns = ", ".join(f"c{at}: 'varchar'" for at in range(len(headers)))
    query = (
        f"select * from read_csv({name}, auto_detect = false, header = true, "
        f"hive_partitioning = false, columns = {{{columns}}})"
    )
    return Sheet(query, headers, ["VARCHAR"] * len(headers), first_row=2)


def open_relation(connection: DuckDBPyConnection, relation: str) -> Sheet:
    described = connection.sql(f"select * from {relation}")
    names = ", ".join(f"c{at}" for at in range(len(described.columns)))
    query = f"select * from (select * from {relation}) as given({names})"
    return Sheet(query, described.columns, [str(kind) for kind in described.types], first_row=1)
