"""The ledger as a command finds it, beside what the last build knew."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from sellthrough.builds.warehouse import Warehouse
from sellthrough.common.errors import SellthroughError
from sellthrough.exports.folder import CURRENT, RETIRED
from sellthrough.ledger.entry import Entry, now
from sellthrough.ledger.memory import check_nothing_is_lost, remember
from sellthrough.ledger.rows import ENTRIES_READ, entry_keys
from sellthrough.ledger.runs import Run
from sellthrough.ledger.store import append, read_ledger
from sellthrough.settings.variables import Settings


@dataclass(frozen=True)
class Book:
    folder: Path
    settings: Settings
    count: int  # of all entries, the demo's too
    entries: list[Entry]
    unseen: list[Entry]  # those that were added after the build
    sales_until: date

    @property
    def is_the_builds(self) -> bool:
        return self.folder == Path(self.settings.ledger_dir)

    def has_started(self, run: Run) -> bool:
        return run.entry.start_date <= self.sales_until or run.entry.has_started_by(now().date())

    def add(self, entry: Entry) -> Path | None:
        """None if another command has added an entry since this was read."""
        path = append(self.folder, self.count + 1, entry)
        if path and self.is_the_builds and not self.settings.is_demo:
            with suppress(OSError):  # the entry is safe, and the next build notes it
                remember([*self.entries, entry], self.settings)
        return path

    def next_step(self) -> str:
        where = "" if self.is_the_builds else f", with the var ledger_dir set to {self.folder},"
        return f"Run dbt build{where} to take it in"


def open_book(warehouse: Warehouse, ledger_dir: Path | None) -> Book:
    settings = warehouse.settings()
    folder = (ledger_dir or Path(settings.ledger_dir)).resolve()
    _check_place(folder, settings)
    everything = read_ledger(folder)
    entries = [entry for entry in everything if entry.is_demo == settings.is_demo]
    seen = Counter(entry_keys(warehouse.query(ENTRIES_READ.format("raw_sellthrough__ledger")), settings.is_demo))
    if folder == Path(settings.ledger_dir) and not settings.is_demo:
        check_nothing_is_lost(entries, seen.elements(), settings)
    unseen = []
    for entry in entries:
        seen[entry.key] -= 1
        if seen[entry.key] < 0:
            unseen.append(entry)
    timeline = warehouse.query("from int_sellthrough__timeline")
    # Release 0.2 stored only a count of days, from the Monday on which its weeks began.
    last_day = timeline.get("last_date", pd.to_datetime(timeline["last_day"], unit="D", origin="1970-01-05"))
    if not last_day.notna().any():
        raise SellthroughError("The last build read no sales. Put right what it reports, and run dbt build.")
    return Book(folder, settings, len(everything), entries, unseen, last_day.iloc[0].date())


def stored_settings(warehouse: Warehouse) -> dict[str, Any]:
    """Users commit the ledger, so it says nothing of their machine. A table may be a file, named by its path."""
    settings = warehouse.variables()
    tables = {name: re.sub(r"""[^'"(]*[/\\]""", "", table) for name, table in settings["input_tables"].items()}
    return {name: value for name, value in settings.items() if not name.endswith(("_dir", "_files"))} | {
        "input_tables": tables
    }


def _check_place(folder: Path, settings: Settings) -> None:
    output = Path(settings.output_dir)
    cleaned = [home / name for home in (Path(), Path(settings.project_dir)) for name in ("target", "dbt_packages")]
    for wiped in (*cleaned, output / CURRENT, output / RETIRED):
        if folder.is_relative_to(wiped.resolve()):
            raise SellthroughError(f"{wiped} gets deleted, so the ledger cannot be in it. Choose another ledger_dir.")
