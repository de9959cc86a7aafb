"""`sellthrough week`: all the steps of a week, for a scheduler."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

from sellthrough.builds.warehouse import Warehouse
from sellthrough.commands.project_vars import literal_settings, project_vars
from sellthrough.commands.publish import entry_of, publish
from sellthrough.commands.pull import pull
from sellthrough.commands.push import push
from sellthrough.commands.report import report
from sellthrough.commands.trial_build import DBT
from sellthrough.commands.week_summary import plan_lines
from sellthrough.common.errors import SellthroughError
from sellthrough.common.files import replacing
from sellthrough.exports.folder import CURRENT, retire_exports
from sellthrough.ledger.entry import PUBLISH, now
from sellthrough.ledger.store import entries_after
from sellthrough.remote.session import URI
from sellthrough.settings.variables import Settings

DONE, FAILED, STOPPED = 0, 1, 3  # argparse exits with 2
SUMMARY, _FILES, _BACKTEST = "summary.txt", "sellthrough__exports", "sellthrough__backtest_paths+"
_HEADLINES = {DONE: "The week is done.", FAILED: "The week has failed.", STOPPED: "An alert has stopped the week."}
_STOP_TEST, _REACHABLE_TEST = "assert_no_alert_stops_the_week", "assert_events_are_reachable"
LastBuild = Callable[[], AbstractContextManager[Warehouse]]


class _StoppedError(SellthroughError):
    """By an alert, which a person has to look at."""


def week(given_vars: str, events: Sequence[str], replace: bool, last_build: LastBuild) -> tuple[int, str]:
    """The exit code, and the summary, which is also written to output_dir."""
    output = Path(str(project_vars(given_vars)["output_dir"])).expanduser()
    (output / SUMMARY).unlink(missing_ok=True)
    code, lines = DONE, list[str]()
    try:
        retire_exports(str(output))
        for line in _steps(given_vars, events, replace, last_build):
            lines.append(line)
    except (SellthroughError, OSError) as error:
        code = STOPPED if isinstance(error, _StoppedError) else FAILED
        lines = [str(error), *(["Before that:", *lines] if lines else [])]
    summary = "\n".join([f"Sellthrough: {_HEADLINES[code]}", *lines])
    with replacing(output / SUMMARY) as draft:
        draft.write_text(summary + "\n", encoding="utf-8")
    return code, summary


def _steps(given_vars: str, events: Sequence[str], replace: bool, last_build: LastBuild) -> Iterator[str]:
    """The upload files come last, so that a job which ends early leaves none for prices that the ledger lacks."""
    settings, dbt = literal_settings(given_vars), partial(_dbt, given_vars, last_build)
    if settings.warehouse_tables or settings.warehouse_schema:
        print(pulled := pull(settings), file=sys.stderr)
        if settings.warehouse_schema:
            _refuse_unpushed_runs(settings, pulled.count_entries)
        yield pulled.of_ledger
    dbt("build", "--exclude", _FILES)
    with last_build() as warehouse:
        yield from plan_lines(warehouse, events)
        for event_id in events[1:]:
            entry_of(warehouse, event_id)  # so that the first is not published unless the others have a plan too
        for event_id in events:
            print(publish(warehouse, event_id, None, replace), file=sys.stderr)
    yield f"Published: {', '.join(events)}." if events else "Nothing was published."
    if events:
        dbt("build", "--select", "tag:replan", "--exclude", _FILES, *[_BACKTEST] * bool(settings.backtest_from))
    if settings.warehouse_schema:
        with last_build() as warehouse:
            yield push(warehouse, settings.warehouse_schema)
    dbt("run", "--select", _FILES)
    if not (Path(settings.output_dir).expanduser() / CURRENT).exists():
        raise SellthroughError("No upload files were written, and dbt's log says why. Run the week again.")
    with last_build() as warehouse:
        yield report(warehouse, None)


def _refuse_unpushed_runs(settings: Settings, count_pushed: int) -> None:
    """Only a person knows whether the prices of such a run, once it has started, are in the shop."""
    for entry in entries_after(Path(settings.ledger_dir).expanduser(), count_pushed):
        if entry.action == PUBLISH and entry.has_started_by(now().date()):
            raise SellthroughError(
                f"{settings.ledger_dir} has a run from {entry.start_date} that never reached "
                f"{settings.warehouse_schema}. Check warehouse_schema. If the run's prices were uploaded, run "
                "sellthrough push. If they were not, start again in an empty folder."
            )


def _dbt(given_vars: str, last_build: LastBuild, *arguments: str) -> None:
    """An event that has no plan fails its test, which is no failure of the others."""
    results = Path(os.environ.get("DBT_TARGET_PATH", "target")) / "run_results.json"
    results.unlink(missing_ok=True)
    environment = {name: value for name, value in os.environ.items() if name != URI}
    command = [*DBT, *arguments, "--vars", given_vars]
    if not subprocess.run(command, env=environment, stdout=sys.stderr).returncode:
        return
    nodes = json.loads(results.read_text(encoding="utf-8"))["results"] if results.exists() else []
    faults = {node["unique_id"].split(".")[2]: node["message"] for node in nodes if node["status"] in ("error", "fail")}
    if faults.keys() == {_REACHABLE_TEST}:
        return
    if faults.keys() - {_REACHABLE_TEST} == {_STOP_TEST}:
        with last_build() as warehouse:
            raise _StoppedError("\n".join([*warehouse.stops(), report(warehouse, None)]))
    said = [f"{name}: {' '.join(str(message).split())[:600]}" for name, message in faults.items()]
    raise SellthroughError("\n".join([f"dbt {arguments[0]} has failed, and its log says why.", *said[:3]]))
