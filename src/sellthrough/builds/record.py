"""The record of the build: what the plan was made from, and how the tests went.

The exports, `publish` and the report all ask it what is stale and what can be trusted.
macros/build_record.sql writes it.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from sellthrough.inputs.versions import version_of
from sellthrough.ledger.store import entries_after
from sellthrough.settings.tables import HISTORY_TABLES, TABLES
from sellthrough.settings.variables import Settings

STEP_TYPES = dict.fromkeys(("step", "settings", "versions", "readings", "checksum", "failed_tests"), "string")


def step_row(step: str, settings: str, notes: pd.DataFrame, **more_versions: str) -> dict[str, str]:
    """From the inputs' notes. A version is a hash of an input's content, and a reading differs each time it is read."""
    read = notes[notes["severity"] == "version"].set_index("input")
    versions = json.dumps(read["message"].to_dict() | more_versions)
    readings = "".join(read.loc[list(HISTORY_TABLES), "problem_value"])
    return {"step": step, "settings": settings, "versions": versions, "readings": readings}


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
    plan: Step | None
    tests: Step | None

    @classmethod
    def of(cls, session: Any, rows: pd.DataFrame) -> "BuildRecord":
        steps = {row.pop("step"): Step(**row) for row in rows.sort_values("step_number").to_dict("records")}
        return cls(session, steps.get("plan"), steps.get("tests"))

    def changed_since_plan(self) -> str | None:
        """That inputs have changed since the plan was built, if any has."""
        if self.plan is None:
            return None
        settings = Settings.from_earlier_build(self.plan.settings)
        changed = changed_inputs(self.session, self.plan, tuple(sorted(TABLES)), settings)
        return f"The plan is stale: {', '.join(changed)} changed after it was built." if changed else None

    def plan_doubt(self, latest_settings: str | None, checksum: str) -> str | None:
        """Why the plan in the warehouse, which has this checksum, cannot be relied on, if it cannot."""
        if self.plan is None:
            return "No build has got as far as a plan."
        if stale := self.changed_since_plan():
            return stale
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

    @property
    def has_failed(self) -> bool:
        """Whether the plan has been tested since it was built, and has failed."""
        return bool(
            self.plan and self.tests and self.tests.step_number > self.plan.step_number and self.tests.failed_tests
        )


def changed_inputs(session: Any, step: Step, inputs: tuple[str, ...], settings: Settings) -> list[str]:
    """A step that an earlier release recorded has no version of a newer input, which is as good as no file."""
    visible = [name for name in inputs if session is not None or name not in settings.input_tables]
    return [name for name in visible if (step.version(name) or "") != version_of(session, name, settings)]
