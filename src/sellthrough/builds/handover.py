"""What a build leaves in output_dir for the commands, where they cannot open its warehouse, as on Spark.

They read it, with the Parquet copies, as they would read a DuckDB file. It comes in three steps: the settings
first, what was read at the gates, and the rest after the plan.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from sellthrough.builds.record import BuildRecord
from sellthrough.common.files import remove, replacing
from sellthrough.common.frames import to_arrow
from sellthrough.engine.relations import as_view, fetch, is_in_a_file, read_settings, to_engine
from sellthrough.inputs.read import LEVER_TYPES
from sellthrough.inputs.summary import Finding, summarise
from sellthrough.problems.given import Given
from sellthrough.settings.variables import Settings

DOUBT, FINDINGS = "sellthrough__doubt", "sellthrough__findings"  # tables that only a handover has
_UNFINISHED = "The last build stopped before it had a tested plan."


def folder_in(output_dir: Path | str) -> Path:
    return Path(output_dir).expanduser() / ".handover"


def has_handover(output_dir: Path | str) -> bool:
    return (folder_in(output_dir) / "sellthrough__settings.parquet").is_file()


def hand_over_settings(session: Any, row: dict[str, Any]) -> None:
    """The first step of a build, from which on the last plan is in doubt. `row` is that of sellthrough__settings."""
    folder = folder_in(Settings.from_json(row["settings"]).output_dir)
    if is_in_a_file(session):
        remove(folder)  # that of another target, whose plan this build's replaces
    else:
        _write(folder, DOUBT, _doubt(_UNFINISHED))
        _write(folder, "sellthrough__settings", _as_texts([(row["settings"],)], ("settings",)))


def hand_over_findings(given: Given) -> None:
    if not is_in_a_file(given.session):
        levers = as_view(given.session, to_engine(given.session, given.levers, LEVER_TYPES), "summarised_levers")
        findings = summarise(given.session, given.relations, levers)
        _write(folder_in(given.settings.output_dir), FINDINGS, _as_texts(findings, Finding._fields))


def hand_over_plan(session: Any, **tables: Any) -> None:
    """The doubt is settled here too, as only the build can see whether the inputs that are tables have changed."""
    if is_in_a_file(session):
        return
    folder = folder_in(read_settings(tables["sellthrough__settings"]).output_dir)
    _write(folder, DOUBT, _doubt(_UNFINISHED))
    fetched = {name: fetch(relation) for name, relation in tables.items()}
    for name, table in fetched.items():
        _write(folder, name, table)
    settings, checksum = (fetched[f"sellthrough__{name}"][0][0].as_py() for name in ("settings", "plan_checksum"))
    record = BuildRecord.of(session, fetched["sellthrough__build_record"].to_pandas())
    _write(folder, DOUBT, _doubt(record.plan_doubt(settings, checksum)))


def _doubt(doubt: str | None) -> pa.Table:
    return _as_texts([(doubt,)] if doubt else [], ("doubt",))


def _as_texts(rows: Sequence[tuple[str, ...]], columns: tuple[str, ...]) -> pa.Table:
    return to_arrow(pd.DataFrame(rows, columns=columns), dict.fromkeys(columns, "string"))


def _write(folder: Path, name: str, table: pa.Table) -> None:
    with replacing(folder / f"{name}.parquet") as draft:
        pq.write_table(table, draft)
