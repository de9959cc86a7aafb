"""`sellthrough pull`: copy the inputs and the ledger from the team's warehouse."""

from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from sellthrough.common.counting import Count
from sellthrough.common.errors import SellthroughError
from sellthrough.common.files import replacing
from sellthrough.remote.database import Database
from sellthrough.remote.home import Home
from sellthrough.remote.session import connected, failing
from sellthrough.settings.tables import TABLES
from sellthrough.settings.variables import Settings

_MARK = {b"written_by": b"sellthrough pull"}
_REMEDY = "No input has changed. Check {}, and pull again"


class Pulled(NamedTuple):
    of_inputs: list[str]
    of_ledger: str
    count_entries: int  # in the warehouse's ledger

    def __str__(self) -> str:
        return "\n".join([*self.of_inputs, self.of_ledger])


def pull(settings: Settings) -> Pulled:
    if not (settings.warehouse_tables or settings.warehouse_schema):
        raise SellthroughError("There is nothing to pull. Set warehouse_tables, as in {sales: analytics.order_lines}.")
    if settings.warehouse_tables and not settings.input_dir:
        raise SellthroughError("Set the var input_dir to the folder that the tables are to be copied into.")
    lines = []
    with connected() as database, ExitStack() as together:  # no file is replaced until all are written
        with failing("The warehouse cannot be read", _REMEDY.format("the connection")):
            database.start_snapshot()
        for name, table in settings.warehouse_tables.items():
            path = _path(name, settings)
            with failing(
                f"The table {table} cannot be read", _REMEDY.format(f"warehouse_tables.{name} and its grants")
            ):
                count = _copy(database, table, together.enter_context(replacing(path)))
            lines.append(f"Copied {Count(count):# row|# rows} of {table} to {path}.")
        of_ledger, count_entries = _pull_ledger(database, settings)
    for name in TABLES.keys() - settings.warehouse_tables.keys():
        if settings.input_dir and _is_a_copy(path := _path(name, settings)):
            path.unlink()
            lines.append(f"Deleted {path}, as warehouse_tables no longer names its table.")
    return Pulled(lines, of_ledger, count_entries)


def _path(name: str, settings: Settings) -> Path:
    return Path(settings.input_dir or "").expanduser() / f"{name}.parquet"


def _is_a_copy(path: Path) -> bool:
    with suppress(OSError, pa.ArrowException):
        return _MARK.items() <= (pq.read_schema(path).metadata or {}).items()
    return False


def _copy(database: Database, table: str, path: Path) -> int:
    query, types = database.selection(database.name(table))
    with database.stream(query) as batches:
        schema, count = pa.schema((column.name, types.get(column.name, column.type)) for column in batches.schema), 0
        with pq.ParquetWriter(path, schema.with_metadata(_MARK)) as writer:
            for batch in batches:
                writer.write_batch(batch.cast(schema))
                count += len(batch)
    return count


def _pull_ledger(database: Database, settings: Settings) -> tuple[str, int]:
    if not (schema := settings.warehouse_schema):
        return f"The ledger is not pulled, as warehouse_schema is not set. Keep {settings.ledger_dir} safe.", 0
    with failing(f"The ledger in {schema} cannot be read", _REMEDY.format("the grants on it")):
        count = Home(database, schema).fetch_ledger(Path(settings.ledger_dir).expanduser())
    if not count:
        return f"{schema} holds no ledger yet. If you have pushed one, correct warehouse_schema.", 0
    return f"{settings.ledger_dir} has the ledger of {schema}, with {Count(count):# entry|# entries}.", count
