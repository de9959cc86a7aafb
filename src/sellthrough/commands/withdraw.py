"""`sellthrough withdraw`: cancel a run that has not started, or end an event's prices from a day."""

from datetime import date, timedelta
from pathlib import Path

from sellthrough.builds.warehouse import Warehouse
from sellthrough.commands.open_ledger import Book, open_book, stored_settings
from sellthrough.common.errors import SellthroughError
from sellthrough.exports.folder import CURRENT, discard_exports, event_folder
from sellthrough.ledger.entry import END, WITHDRAW, Entry, time_stamp
from sellthrough.ledger.runs import Run, is_in_force, standing_runs


def withdraw(warehouse: Warehouse, event_id: str, ledger_dir: Path | None, from_date: date | None) -> str:
    while True:
        book = open_book(warehouse, ledger_dir)
        runs = standing_runs(book.entries, event_id)
        if not runs:
            raise SellthroughError(f"Nothing was withdrawn: {book.folder} holds no run of {event_id} that stands.")
        if from_date:
            action, day, outcome = END, from_date, _ending(book, runs, from_date)
        else:
            action, day = WITHDRAW, _waiting_run(book, runs).entry.start_date
            outcome = _withdrawal(event_id, day)
        event = {"event_id": event_id, "start_date": day.isoformat()}
        if book.add(Entry(event, {}, stored_settings(warehouse), time_stamp(), book.settings.is_demo, action)):
            if book.is_the_builds:
                discard_exports(book.settings.output_dir)  # they hold the prices that have just been withdrawn
            stop = " An alert has stopped the last build: correct its inputs or accept it first." * bool(
                warehouse.stops()
            )
            return f"{outcome} {book.next_step()} and write them.{stop}"


def _waiting_run(book: Book, runs: list[Run]) -> Run:
    for run in runs:
        if not book.has_started(run):
            return run
    raise SellthroughError(
        f"Nothing was withdrawn: the run of {runs[-1].entry.event_id} from {runs[-1].entry.start_date} has started, so "
        "it stays in the ledger. To end its prices, add --from with the first day without them, "
        f"after {book.sales_until}."
    )


def _withdrawal(event_id: str, start_date: date) -> str:
    return (
        f"Withdrew the run of {event_id} from {start_date}. If its files are in the shop, import the restore files in "
        f"{CURRENT}/{event_folder(event_id, 'withdrawn')} now."
    )


def _ending(book: Book, runs: list[Run], day: date) -> str:
    event_id = runs[0].entry.event_id
    if day <= book.sales_until:
        raise SellthroughError(
            f"Nothing was withdrawn: sales are recorded up to {book.sales_until}, and those days stay as they were. "
            f"Give --from {book.sales_until + timedelta(days=1)} or later."
        )
    outcomes = [_withdrawal(event_id, run.entry.start_date) for run in runs if run.entry.start_date >= day]
    if any(run.entry.start_date < day and is_in_force(run, day) for run in runs):
        outcomes.append(
            f"{event_id} has no prices from {day} on. On that day, import the restore files in "
            f"{CURRENT}/{event_folder(event_id, 'ended')}."
        )
    if not outcomes:
        raise SellthroughError(f"Nothing was withdrawn: {event_id} is over by {day}.")
    return " ".join(outcomes)
