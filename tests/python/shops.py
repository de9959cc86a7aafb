"""A retailer in a scratch folder, built by the real dbt command."""

import io
import json
import os
import subprocess
import sys
from contextlib import closing, redirect_stdout
from datetime import date
from pathlib import Path

import duckdb
import pandas as pd
import yaml

from benchmarks.replay import Replay
from sellthrough.commands.cli import main
from sellthrough.demo.simulator import Retailer
from sellthrough.exports.sale import Sale
from sellthrough.inputs.read import read_input
from sellthrough.inputs.sheet import NOTE_TYPES
from sellthrough.settings.variables import Settings

ROOT = Path(__file__).parents[2]
BIN = Path(sys.executable).parent
INPUT_WARNINGS = "assert_inputs_have_no_warnings"  # a small shop always has one, about its few prices
DAY = date(2030, 1, 7).toordinal()
_VARS = yaml.safe_load((ROOT / "dbt_project.yml").read_text())["vars"]
DEFAULT_VARS = _VARS["sellthrough__settings"] | _VARS["sellthrough__rules"]
DEFAULT_VARS |= {"input_tables": {}, "is_full_refresh": False, "project_dir": ".", "command_line_vars": []}


class Shop:
    def __init__(self, folder, is_demo=False, project=ROOT, **variables):
        self.folder, self.project = Path(folder), project
        self.inputs, self.output = self.folder / "inputs", self.folder / "output"
        self.database, self.target = self.folder / "shop.duckdb", self.folder / "target"
        self.ledger = self.folder / "ledger"
        self.inputs.mkdir(parents=True, exist_ok=True)
        self.variables = {"output_dir": str(self.output), "ledger_dir": str(self.ledger), **variables}
        if not is_demo:
            self.variables["input_dir"] = str(self.inputs)

    def write(self, **tables):
        for name, table in tables.items():
            text = table if isinstance(table, str) else pd.DataFrame(table).to_csv(index=False)
            (self.inputs / f"{name}.csv").write_text(text)
        return self

    @property
    def environment(self):
        return os.environ | {"SELLTHROUGH_DB": str(self.database), "DBT_USE_COLORS": "false"}

    def command(self, *arguments, **variables):
        paths = ["--target-path", self.target, "--log-path", self.folder / "logs"]
        return [BIN / "dbt", *arguments, *paths, "--vars", json.dumps(self.variables | variables)]

    def dbt(self, *arguments, succeeds=True, **variables):
        done = subprocess.run(
            self.command(*arguments, **variables),
            cwd=self.project,
            env=self.environment,
            capture_output=True,
            text=True,
        )
        assert (done.returncode == 0) == succeeds, done.stdout[-8000:] + done.stderr
        return done.stdout

    def build(self, *arguments, **variables):
        """Unit tests read no input, so the demo alone runs them."""
        units = ("--exclude", "test_type:unit") if "input_dir" in self.variables else ()
        return self.dbt("build", *arguments, *units, **variables)

    def replay(self, models):
        """The same tables and data tests without dbt, for a test that is not about dbt."""
        self.database.unlink(missing_ok=True)
        with closing(Replay(models, self.database, **self.variables)) as warehouse:
            return warehouse.build()

    def sellthrough(self, *arguments, succeeds=True):
        with redirect_stdout(io.StringIO()) as printed:
            try:
                main([*map(str, arguments), "--db", str(self.database)])
            except SystemExit as refusal:
                assert not succeeds, refusal.code
                return refusal.code
        assert succeeds, printed.getvalue()
        return printed.getvalue()

    def query(self, sql):
        with duckdb.connect(self.database, read_only=True) as connection:
            return connection.sql(sql).df()

    def table(self, name):
        return self.query(f"select * from {name} order by all")


def event(event_id="sale", start_date="2030-01-07", value="30%", depth=0.3, **more):
    return {
        "event_id": event_id,
        "start_date": start_date,
        "stock_value_target": value,
        "stock_depth_target": depth,
    } | more


def small_retailer(live=150, weeks=30, seed=3):
    """The retailer, and the first day after its sales."""
    retailer = Retailer(live=live, weeks=weeks, seed=seed)
    return retailer, str(retailer.date_of(weeks))


def sale_of(products, calendar=None, listing=None):
    """A week's sale from DAY, for the writers of single files."""
    return Sale(
        "a", DAY, DAY, DAY + 6, True, False, False, False, "", 1, 0.3, products, calendar, listing, "EUR", None, 2
    )


def settings(**changes):
    return Settings.from_json(json.dumps(DEFAULT_VARS | changes))


def read(folder, table, **changes):
    """The rows that the reader makes of an input, and its errors and warnings."""
    with duckdb.connect() as connection:
        raw = read_input(connection, table, settings(input_dir=str(folder), **changes)).df()
    notes = raw[raw.severity.isin(["error", "warning"])][list(NOTE_TYPES)]
    rows = raw[raw.severity.isna()].sort_values("source_row", ignore_index=True)
    return rows.drop(columns=[name for name in NOTE_TYPES if name != "source_row"]), notes
