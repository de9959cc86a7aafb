"""What the ledger's entries add up to. A run is an event's id and a start date."""

from dataclasses import dataclass
from datetime import date

from sellthrough.ledger.entry import END, PUBLISH, WITHDRAW, Entry

STANDING, REPLACED, WITHDRAWN = "standing", "replaced", "withdrawn"


@dataclass
class Run:
    """One published plan, and what later entries have made of it."""

    entry: Entry
    number: int  # its place among all runs, from 1
    version: int  # and among those of its event
    fate: str = STANDING
    heir: int | None = None  # if replaced: the number of the run that ended up in its place
    ended_on: date | None = None  # the first day without its prices, if the event was ended


def runs_of(entries: list[Entry]) -> list[Run]:
    runs: list[Run] = []
    by_event: dict[str, list[Run]] = {}
    for entry in entries:
        earlier = by_event.setdefault(entry.event_id, [])
        for run in [run for run in earlier if run.fate == STANDING]:
            if entry.action == PUBLISH and entry.replaces == run.entry.event["start_date"]:
                run.fate = REPLACED
                for forerunner in earlier:
                    if forerunner is run or forerunner.heir == run.number:
                        forerunner.heir = len(runs) + 1
            elif entry.action == WITHDRAW and entry.start_date == run.entry.start_date:
                run.fate = WITHDRAWN
            elif entry.action == END:
                _end(run, entry.start_date)
        if entry.action == PUBLISH:
            runs.append(Run(entry, len(runs) + 1, len(earlier) + 1, ended_on=entry.ended_on))
            earlier.append(runs[-1])
    return runs


def _end(run: Run, day: date) -> None:
    if day <= run.entry.start_date:
        run.fate = WITHDRAWN
    elif is_in_force(run, day):
        run.ended_on = day


def is_in_force(run: Run, day: date) -> bool:
    is_over = day > run.entry.last_date and not run.entry.event["is_permanent"]
    return run.entry.start_date <= day < (run.ended_on or date.max) and not is_over


def standing_runs(entries: list[Entry], event_id: str) -> list[Run]:
    return [run for run in runs_of(entries) if run.fate == STANDING and run.entry.event_id == event_id]
