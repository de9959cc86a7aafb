"""The commands' read-only view of a built warehouse."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd

from sellthrough.common.errors import LOCKED, SellthroughError, is_lock_error
from sellthrough.engine.frames import to_pandas
from sellthrough.inputs.versions import version_of
from sellthrough.settings.variables import Settings

_NOT_IN_OLD_WAREHOUSES = {"project_dir": ".", "command_line_vars": [], "accept_ledger": False}


@dataclass(frozen=True)
class Warehouse:
    connection: duckdb.DuckDBPyConnection

    def query(self, sql: str, *parameters: object) -> pd.DataFrame:
        return to_pandas(self.connection.sql(sql, params=parameters or None))

    def has(self, table: str) -> bool:
        return not self.query(
            "from information_schema.tables where table_name = ? and table_schema = current_schema()", table
        ).empty

    def settings(self) -> Settings:
        """Those of the plan, or of the last attempt if there is no plan."""
        table = "sellthrough__plan_sources" if self.has("sellthrough__plan_sources") else "sellthrough__settings"
        stored = json.loads(self.query(f"select settings from {table}")["settings"].iloc[0])
        return Settings.from_json(json.dumps(_NOT_IN_OLD_WAREHOUSES | stored))

    def doubt(self) -> str | None:
        """Why the plan in the warehouse cannot be relied on, if it cannot."""
        if not self.has("sellthrough__plan_sources"):
            return "No build has got as far as a plan."
        sources, settings = self.query("from sellthrough__plan_sources order by input"), self.settings()
        changed = [
            row.input for row in sources.itertuples() if row.version != version_of(self.connection, row.input, settings)
        ]
        if changed:
            return f"The plan is stale: {', '.join(changed)} changed after it was built."
        if sources["settings"].iloc[0] != self.query("from sellthrough__settings")["settings"].iloc[0]:
            return "The plan is stale: a later build, with other vars, did not finish."
        if not self.has("sellthrough__test_verdict"):
            return "The plan has not been tested."
        verdict = self.query("from sellthrough__test_verdict").iloc[0]
        if verdict["failed"]:
            return f"The plan failed its tests: {verdict['failed']}."
        if verdict["checksum"] != self.query("from sellthrough__plan_checksum")["checksum"].iloc[0]:
            return "The plan has changed since it was last tested."
        return None


@contextmanager
def open_warehouse(path: Path, schema: str) -> Iterator[Warehouse]:
    if not path.is_file():
        raise SellthroughError(f"There is no warehouse at {path}. Run dbt build, or name it with --db.")
    try:
        with duckdb.connect(path, read_only=True, config={"autoinstall_known_extensions": False}) as connection:
            connection.execute('use "{}"'.format(schema.replace('"', '""')))
            yield Warehouse(connection)
    except duckdb.CatalogException as error:
        missing = str(error).splitlines()[0]
        raise SellthroughError(f"{path} holds no finished build ({missing}) Run dbt build, or see --schema.") from None
    except duckdb.IOException as error:
        raise SellthroughError(LOCKED.format(path) if is_lock_error(error) else str(error)) from None
