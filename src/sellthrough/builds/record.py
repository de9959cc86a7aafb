"""The record of the build: what the history and the plan were made from, and how the tests went.

A replan, the exports, `publish` and the report all ask it what is stale and what can be trusted.
macros/build_record.sql writes it.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from sellthrough.common.errors import SellthroughError
from sellthrough.inputs.versions import version_of
from sellthrough.ledger.store import entries_after
from sellthrough.settings.tables import HISTORY_TABLES, TABLES
from sellthrough.settings.variables import Settings


@dataclass(frozen=True)
class Step:
    """A row of the record."""

    step_number: int
    settings: str
    versions: str
    readings: str
    checksum: str
    failed_tests: str

    def version(self, name: str) -> str | None:
        return json.loads(self.versions).get(name)


@dataclass(frozen=True)
class BuildRecord:
    """The latest of each step. `session` is where inputs that are tables can be read; None if they cannot."""

    session: Any
    history: Step | None
    plan: Step | None
    tests: Step | None

    @classmethod
    def of(cls, session: Any, rows: pd.DataFrame) -> "BuildRecord":
        steps = {row.pop("step"): Step(**row) for row in rows.sort_values("step_number").to_dict("records")}
        return cls(session, steps.get("history"), steps.get("plan"), steps.get("tests"))

    def check_history(self, state: pd.Series) -> None:
        """Stop a replan that would rest on an old history. `state` is int_sellthrough__build_state."""
        if self.history is None:
            raise SellthroughError("No build has finished the history. Run a whole dbt build.")
        now = Settings.from_json(state["settings"])
        then = Settings.from_earlier_build(self.history.settings)
        changes = [f"the var {name}" for name in then.history_changes(now)]
        changes += self._changed(self.history, HISTORY_TABLES, now)
        if self.history.version("past_runs") != json.loads(state["versions"]).get("past_runs"):
            changes.append("the ledger, or a full price that an alert doubts,")
        if not changes and self.history.readings != state["readings"]:
            changes.append("what was read of products, sales, prices and locations")
        if changes:
            raise SellthroughError(
                f"The history is out of date: {', '.join(changes)} changed after it was built. Run a whole dbt build."
            )

    def plan_doubt(self, latest_settings: str | None, checksum: str) -> str | None:
        """Why the plan in the warehouse, which has this checksum, cannot be relied on, if it cannot."""
        if self.plan is None:
            return "No build has got as far as a plan."
        if changed := self._changed(self.plan, tuple(sorted(TABLES)), Settings.from_earlier_build(self.plan.settings)):
            return f"The plan is stale: {', '.join(changed)} changed after it was built."
        if latest_settings is None:
            return "The last build had --empty, and left no plan."
        if self.plan.settings != latest_settings:
            return "The plan is stale: a later build, with other vars, did not finish."
        if self.tests is None:
            return "The plan has not been tested."
        if self.tests.failed_tests:
            return f"The plan failed its tests: {self.tests.failed_tests}."
        if self.tests.checksum != checksum:
            return "The plan has changed since it was last tested."
        return None

    def export_doubt(self, latest_settings: str, checksum: str) -> str | None:
        """Upload files ask for more: the tests came after the plan, and the ledger has not moved on."""
        if self.plan and (self.tests is None or self.tests.step_number < self.plan.step_number):
            return "This plan has not passed its tests. Run dbt test, and then dbt run --select tag:exports."
        if (doubt := self.plan_doubt(latest_settings, checksum)) or self.plan is None:
            return f"{doubt} Run dbt build."
        settings = Settings.from_earlier_build(self.plan.settings)
        newer = entries_after(Path(settings.ledger_dir), int(self.plan.version("ledger") or 0))
        if any(entry.is_demo == settings.is_demo for entry in newer):
            return "The ledger has changed since the plan was built. Run dbt build."
        return None

    def _changed(self, step: Step, inputs: tuple[str, ...], settings: Settings) -> list[str]:
        """A step that an earlier release recorded has no version of a newer input, which is as good as no file."""
        visible = [name for name in inputs if self.session is not None or name not in settings.input_tables]
        return [name for name in visible if (step.version(name) or "") != version_of(self.session, name, settings)]
