"""A dbt-duckdb plugin that says what to do when another program holds the warehouse."""

from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt_common.exceptions import DbtRuntimeError

from sellthrough.common.errors import LOCKED, is_lock_error


class Plugin(BasePlugin):
    def update_connection_config(self, creds: Any, config: dict[str, Any]) -> None:
        if Path(creds.path).is_file():
            try:
                duckdb.connect(creds.path, config=config).close()
            except duckdb.Error as error:
                if is_lock_error(error):
                    raise DbtRuntimeError(f"{LOCKED.format(creds.path)}\n{error}") from None
