"""The two steps that stop a build on an error in its inputs: one before the history, and one before the plan.

`dbt retry` starts again at the step that failed, and not at the models that read the files. So each gate first reads
again what has changed since.
"""

import json
import logging
from collections.abc import Iterable
from itertools import chain
from typing import Any

import pandas as pd
import pyarrow as pa

from sellthrough.builds.copies import write_copies
from sellthrough.builds.handover import hand_over_findings
from sellthrough.builds.record import STEP_TYPES, step_row
from sellthrough.common.counting import Count
from sellthrough.common.errors import SellthroughError
from sellthrough.common.frames import nest, stock_ids, to_arrow
from sellthrough.engine.relations import is_spark, replace_table, to_pandas
from sellthrough.inputs.read import LEVER_TYPES, RAW_LISTING_TYPES, read_input, read_levers, read_listing
from sellthrough.inputs.versions import version_of
from sellthrough.problems import listing
from sellthrough.problems.events import check_goals
from sellthrough.problems.findings import worded
from sellthrough.problems.given import Given, SalesEnd
from sellthrough.problems.problem import ERROR, WARNING, Problem
from sellthrough.problems.requests import check_requests
from sellthrough.problems.reviews import check_reviews
from sellthrough.settings.tables import HISTORY_TABLES, LEVER_TABLES, REVIEWS
from sellthrough.settings.variables import Settings

HISTORY_GATE_TYPES = {"problems": listing.LISTED_TYPES, "is_by_location": "boolean", "is_weekly": "boolean"}
PLAN_GATE_TYPES = {"problems": listing.LISTED_TYPES} | STEP_TYPES
SHOWN_ERRORS = 30

log = logging.getLogger(__name__)


class Build:
    """A build's session and settings, and the name in the warehouse of each table that a gate reads or writes."""

    def __init__(self, session: Any, settings: Any) -> None:
        self.session, self.row = session, to_pandas(settings).iloc[0]
        self.settings = Settings.from_json(self.row["settings"])
        self.names: dict[str, str] = json.loads(self.row["relations"])

    def table(self, name: str) -> Any:
        return self.session.sql(f"select * from {self.names[name]}")

    def given(self, levers: pd.DataFrame | None = None) -> Given:
        raw = {table: self.names[table] for table in HISTORY_TABLES}
        return Given(self.session, self.settings, raw, pd.DataFrame() if levers is None else levers)


def pass_history_gate(build: Build) -> pd.DataFrame:
    """It checks the levers too, as far as it can, so that one build names every fault before anything is trained."""
    session, settings = build.session, build.settings
    given = build.given(read_levers(session, settings))
    if _has_changed(given, HISTORY_TABLES):
        for table in HISTORY_TABLES:
            replace_table(session, build.names[table], read_input(session, table, settings))
        replace_table(session, build.names["listing"], to_arrow(read_listing(session, settings), RAW_LISTING_TYPES))
        given = build.given(given.levers)
    own = list(listing.of_history(given))
    everything = [*own, *listing.of_levers(given, given.sales_end)]
    if any(problem.severity == ERROR for problem in everything):
        _report(build, given, _listed(build, given, everything))
    grain = {"is_by_location": given.is_by_location, "is_weekly": given.sales_end.is_weekly}
    return pd.DataFrame({"problems": _nested(listing.listed(given, own)), **grain})


def pass_plan_gate(
    build: Build, of_history: pd.DataFrame, timeline: pd.DataFrame, ledger: pd.DataFrame, findings: pd.DataFrame
) -> pd.DataFrame:
    """Returns every problem, and the plan's step of the record. `of_history` is the row of the history's gate."""
    given = build.given(to_pandas(build.table("levers")))
    if _has_changed(given, HISTORY_TABLES):
        raise SellthroughError("The history is out of date: its inputs changed after it was built. Run dbt build.")
    if _has_changed(given, LEVER_TABLES):
        given = build.given(read_levers(build.session, build.settings))
        replace_table(build.session, build.names["levers"], to_arrow(given.levers, LEVER_TYPES))
    # These are views, so they follow the levers as they have just been read.
    requests, conflicts, events = (to_pandas(build.table(name)) for name in ("requests", "price_conflicts", "events"))
    found = chain(
        listing.of_levers(given, SalesEnd(*timeline.loc[0, ["last_date", "is_weekly"]])),
        check_requests(given, requests),
        check_goals(given, events),
        worded(pd.concat([findings, conflicts])),
    )
    if len(reviews := given.lever(REVIEWS)):
        full_prices = given.catalogue["full_price"].groupby(stock_ids(given.catalogue)).min()
        found = chain(found, check_reviews(reviews, events, ledger, full_prices))
    problems = pd.concat([pd.DataFrame(list(of_history["problems"][0])), _listed(build, given, found)])
    _report(build, given, problems)
    last_entry = max(ledger["file_number"].dropna().astype(int), default=0)
    step = step_row("plan", build.row["settings"], given.notes, ledger=str(last_entry))
    return pd.DataFrame({"problems": _nested(problems)} | step)


def _has_changed(given: Given, tables: tuple[str, ...]) -> bool:
    return any(
        given.notes_of(table, "version")["message"].item() != version_of(given.session, table, given.settings)
        for table in tables
    )


def _listed(build: Build, given: Given, problems: Iterable[Problem]) -> pd.DataFrame:
    of_vars = build.row[["folder_warning", "host_warning"]].dropna()
    of_vars = pd.DataFrame({"severity": WARNING, "input": "vars", "message": of_vars, "cause": of_vars})
    return pd.concat([listing.listed(given, problems), of_vars], ignore_index=True)


def _nested(problems: pd.DataFrame) -> Any:
    return nest(problems, [len(problems)], listing.LISTED_TYPES)


def _report(build: Build, given: Given, problems: pd.DataFrame) -> None:
    """Show and copy the problems, and stop on an error."""
    rows: pa.Table = to_arrow(problems, listing.PROBLEM_TYPES)
    write_copies(build.settings.output_dir, input_problems=rows)
    hand_over_findings(given)
    for line in listing.warning_lines(problems):
        log.info("%s", line)
    if errors := listing.error_messages(problems):
        # dbt now skips that model, and rolls back what this one's connection has written.
        writer = build.session if is_spark(build.session) else build.session.cursor()
        replace_table(writer, build.names["input_problems"], rows)
        raise SellthroughError(
            f"The inputs hold {Count(len(errors)):# error|# errors}, so the last good plan stays in place. "
            "The table input_problems lists every one. Correct the inputs, and run dbt build or dbt retry.\n\n"
            + "\n".join(errors[:SHOWN_ERRORS])
        )
