"""What the history was made from, and the check that a plan does not rest on an old one."""

import hashlib
import json
from dataclasses import fields

import pandas as pd

from sellthrough.alerts.alert import accepted_ids, raise_alerts
from sellthrough.builds.gates import Build
from sellthrough.builds.record import Step, changed_inputs, step_row
from sellthrough.common.errors import SellthroughError
from sellthrough.engine.relations import to_pandas
from sellthrough.settings.tables import HISTORY_TABLES
from sellthrough.settings.variables import Settings

_REBUILD = "Run a whole dbt build."


def history_step(build: Build, runs: pd.DataFrame) -> pd.DataFrame:
    """`runs` is int_sellthrough__published_events."""
    return pd.DataFrame([step_row("history", build.row["settings"], build.given().notes, runs=_known_runs(runs))])


def check_history(build: Build, built: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """`built` is the history's step. Returns the alerts about the inputs, of which a replan may accept the stops."""
    if "versions" not in built:
        raise SellthroughError(f"An earlier Sellthrough built the history. {_REBUILD}")
    if built.empty:
        raise SellthroughError(f"No build has finished the history. {_REBUILD}")
    then, now = (_step(rows) for rows in (built, history_step(build, runs)))
    findings, alerts = input_alerts(build, runs)
    changes = [f"the var {name}" for name in Settings.from_earlier_build(then.settings).history_changes(build.settings)]
    if len(alerts) and (alerts["is_accepted"] != findings["is_accepted"])[findings["changes_figures"]].any():
        changes.append("the var accept_alerts")
    changes += changed_inputs(build.session, then, HISTORY_TABLES, build.settings)
    if then.version("runs") != now.version("runs"):
        changes.append("the ledger")
    if not changes and then.readings != now.readings:
        changes.append("what was read of its inputs")
    if changes:
        changed = ", ".join(changes)
        raise SellthroughError(f"The history is out of date: {changed} changed after it was built. {_REBUILD}")
    return alerts


def input_alerts(build: Build, runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """As the history has found them, and as they are accepted now."""
    found = to_pandas(build.session.sql(f"select alerts from {build.names['input_checks']}"))
    findings = pd.DataFrame(list(found["alerts"][0]))
    return findings, raise_alerts(findings, accepted_ids(build.settings, runs))


def _step(rows: pd.DataFrame) -> Step:
    return Step(**rows.reindex(columns=[field.name for field in fields(Step)]).iloc[0])


def _known_runs(runs: pd.DataFrame) -> str:
    """A hash of all that the history takes from the ledger.

    That is the days of the runs that the sales reach, and every run that the catalogue could show, whatever has become
    of it. So nothing that is published or withdrawn after this week's build changes the history.
    """
    runs = runs.sort_values("file_number")
    past = runs[runs["is_standing"] & (runs["start_day"] <= runs["last_day"])]
    earlier = runs.loc[~runs["is_of_this_week"], ["published_at", "event_id"]]
    measured_until = past["end_day"].clip(upper=past["last_day"])
    facts = [rows.to_numpy().tolist() for rows in (past[["published_at", "known_price_day"]], measured_until, earlier)]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]
