"""Run the project's compiled models on an in-memory DuckDB, without dbt's start-up each time.

The benchmarks plan hundreds of times. This keeps them on the very SQL and Python that users run.
"""

import json
import logging
import os
import subprocess
import sys
import tempfile
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from sellthrough.builds.warehouse import Warehouse

ROOT = Path(__file__).parents[1]
VARS, SETTINGS, CHECK = "stg_sellthrough__vars", "sellthrough__settings", "sellthrough__history_check"
REACHABLE = "assert_events_are_reachable"


def dbt_command(folder: Path, *arguments: str, **variables: Any) -> list[str]:
    """A dbt command that keeps all that it reads and writes in `folder`."""
    paths = {"input_dir": str(folder), "output_dir": str(folder / "output"), "ledger_dir": str(folder / "ledger")}
    flags = ["--target-path", str(folder / "target"), "--log-path", str(folder / "logs"), "--no-use-colors"]
    project = ["--project-dir", str(ROOT), "--profiles-dir", str(ROOT)]
    dbt = str(Path(sys.executable).with_name("dbt"))
    return [dbt, *arguments, *project, *flags, "--vars", json.dumps(paths | variables)]


def dbt_environment(folder: Path) -> dict[str, str]:
    return os.environ | {"SELLTHROUGH_DB": str(folder / "shop.duckdb")}


def run_dbt(folder: Path, *arguments: str, **variables: Any) -> None:
    command = dbt_command(folder, *arguments, **variables)
    done = subprocess.run(command, env=dbt_environment(folder), capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stdout[-6000:])


def write_inputs(folder: Path, tables: dict[str, pd.DataFrame]) -> None:
    for name, table in tables.items():
        table.to_parquet(folder / f"{name}.parquet", index=False)


def compile_models(tables: dict[str, pd.DataFrame], **variables: Any) -> dict[str, Any]:
    """The compiled models and data tests, for inputs that have the columns of `tables`."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_inputs(folder, tables)
        run_dbt(folder, "build", "--exclude", "test_type:unit", **variables)
        nodes = json.loads((folder / "target" / "manifest.json").read_text())["nodes"].values()
    return {node["name"]: node for node in nodes if node["resource_type"] in ("model", "test")}


class Replay:
    """A warehouse that builds a model when it is asked for, and again only if its inputs have changed."""

    def __init__(self, models: dict[str, Any]) -> None:
        logging.disable(logging.INFO)  # the models' progress messages
        self._models = models
        self._parents = {
            name: {parent.split(".")[-1] for parent in node["depends_on"]["nodes"]} for name, node in models.items()
        }
        self._order = list(TopologicalSorter(self._parents).static_order())
        self._scratch = tempfile.TemporaryDirectory()
        self._connection = duckdb.connect()
        self._connection.execute("attach ':memory:' as shop; use shop")
        self._fresh: set[str] = set()
        self.folder, self.warehouse = Path(self._scratch.name), Warehouse(self._connection)
        folders = {"input_dir": self.folder, "output_dir": self.folder / "output", "ledger_dir": self.folder / "ledger"}
        self.give(**{name: str(path) for name, path in folders.items()})
        self.hold(CHECK, pd.DataFrame({"input": ["all"]}))
        self.pin(CHECK)  # it guards a partial dbt run, and would build every model of the history

    def build(self, *changed: str) -> list[str]:
        """All that dbt build does after these inputs, or the ledger, have changed. Returns the tests that warn.

        A failed test raises an error, unless it is that of unreachable events.
        """
        for name in (*changed, "ledger", *(["shopify_listing"] if "products" in changed else [])):
            self._outdate(f"raw_sellthrough__{name}")
        if len(errors := self.table("input_problems").query("severity == 'error'")):
            raise RuntimeError(errors["message"].iloc[0])
        tests = {name: node for name, node in self._models.items() if node["resource_type"] == "test"}
        offending = {name: rows for name in tests if len(rows := self.table(name))}
        for name, rows in offending.items():
            if tests[name]["config"]["severity"].lower() != "warn" and name != REACHABLE:
                raise RuntimeError(f"{name} fails:\n{rows.head().to_string()}")
        for name in self._order:
            self._build(name)
        self._store("sellthrough__test_verdict", self.table("sellthrough__plan_checksum").assign(failed=""))
        return list(offending)

    def write(self, **tables: pd.DataFrame) -> None:
        write_inputs(self.folder, tables)
        for name in tables:
            self._outdate(f"raw_sellthrough__{name}")

    def give(self, **variables: Any) -> None:
        """Change vars that no SQL has been compiled with."""
        given = json.loads(self.table(VARS)["settings"].iloc[0]) | variables
        self.hold(VARS, pd.DataFrame({"settings": [json.dumps(given)]}))
        self._settings = json.loads(self.table(SETTINGS)["settings"].iloc[0])

    def set(self, affected: str, **settings: Any) -> None:
        """Change settings that only Python reads, from the model `affected` on."""
        self._settings |= settings
        self._connection.execute(f"update {SETTINGS} set settings = ?", [json.dumps(self._settings)])
        self._outdate(affected)
        self._fresh.add(SETTINGS)

    def pin(self, *names: str) -> None:
        """Keep these models as they are now, whatever their inputs do."""
        for name in names:
            self._build(name)
            self._parents[name] = set()

    def hold(self, name: str, table: pd.DataFrame) -> None:
        """Put a table in a model's place."""
        self._outdate(name)
        self._store(name, table)

    def table(self, name: str) -> pd.DataFrame:
        self._build(name)
        return self._connection.table(name).df()

    def _outdate(self, name: str) -> None:
        stale = {name}
        for model in self._order:
            if self._parents[model] & stale:
                stale.add(model)
        self._fresh -= stale

    def _build(self, name: str) -> None:
        if name in self._fresh:
            return
        for parent in self._parents[name]:
            self._build(parent)
        node = self._models[name]
        if node["language"] == "sql":
            self._store(name, self._connection.sql(node["compiled_code"]))
        else:
            module: dict[str, Any] = {}
            exec(node["compiled_code"], module)
            refs = module["dbtObj"](lambda relation: self._connection.sql(f"from {relation}"))
            self._store(name, module["model"](refs, self._connection))

    def _store(self, name: str, rows: Any) -> None:
        self._connection.register("replayed", rows)
        self._connection.execute(f"create or replace table {name} as from replayed")
        self._connection.unregister("replayed")
        self._fresh.add(name)
