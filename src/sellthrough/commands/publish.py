"""`sellthrough publish`: freeze a run's plan in the ledger."""

import dataclasses
import json
import math
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sellthrough.builds.warehouse import STOPPED, Warehouse
from sellthrough.commands.open_ledger import Book, open_book, stored_settings
from sellthrough.common.errors import SellthroughError
from sellthrough.exports.folder import discard_exports, mark_published
from sellthrough.ledger.entry import END, PUBLISH, Entry, time_stamp
from sellthrough.ledger.runs import Run, standing_runs

_TERMS = ("start_date", "weeks", "is_permanent", "prior_price_rule")
_DECISIONS = ("price", "arm", "catalogue_arm", "review_price", "review_until_date")
_CHECKED = "from (select unnest(products, max_depth := 2) from sellthrough__input_checks) order by stock_id"
_STEPS_AHEAD = """
    select concat_ws(' at ', product_id, location_id) as stock_id, min(week) as week, depth, min(price) as price
    from markdown_path where event_id = ? group by all order by all"""


def publish(warehouse: Warehouse, event_id: str, ledger_dir: Path | None, replace: bool) -> str:
    while True:
        if doubt := warehouse.doubt():
            remedy = (
                "\n".join(warehouse.stops()) if doubt == STOPPED else "Run dbt build, and put right what it reports."
            )
            raise SellthroughError(f"Nothing was published. {doubt} {remedy}")
        entry, book = entry_of(warehouse, event_id), open_book(warehouse, ledger_dir)
        runs = standing_runs(book.entries, event_id)
        if any(_decides_alike(run.entry, entry) and run.ended_on == entry.ended_on for run in runs):
            return f"{event_id} is already published with these prices. Nothing has changed."
        _check_started_runs(entry, [run for run in runs if book.has_started(run)], warehouse)
        waiting = next((run.entry for run in runs if not book.has_started(run)), None)
        if waiting and not replace:
            raise SellthroughError(_ask_for_replace(entry, waiting))
        _check_unseen(entry, book)
        if path := book.add(dataclasses.replace(entry, replaces=waiting.event["start_date"] if waiting else None)):
            if waiting and book.is_the_builds:
                discard_exports(book.settings.output_dir)  # they hold the prices that have just been replaced
            elif book.is_the_builds:
                mark_published(book.settings.output_dir, event_id)
            return " ".join(_confirmation(entry, path, runs, book, warehouse))


def _confirmation(entry: Entry, path: Path, earlier: list[Run], book: Book, warehouse: Warehouse) -> Iterator[str]:
    yield f"Published {entry.event_id} from {entry.start_date} as {path}. Keep that folder safe. {book.next_step()}."
    if entry.ended_on:
        yield f"The event still has no prices from {entry.ended_on} on, as sellthrough withdraw --from has set."
    elif earlier and earlier[-1].ended_on and earlier[-1].ended_on <= entry.start_date:
        yield f"This restarts the event, which was ended from {earlier[-1].ended_on}. Withdraw the run to undo that."
    if unchecked := ", ".join(warehouse.unchecked_inputs()):
        yield f"The plan is the last build's: changes since then to the tables of {unchecked} are not seen."


def entry_of(warehouse: Warehouse, event_id: str) -> Entry:
    events = warehouse.query("from int_sellthrough__publishable_events order by event_id").set_index(
        "event_id", drop=False
    )
    if event_id not in events.index:
        raise SellthroughError(f"There is no event {event_id}. The events are: {', '.join(events.index)}.")
    event = {name: values[0] for name, values in _plain(events.loc[[event_id]]).items()}
    if event["status"] != "on_target":
        raise SellthroughError(f"Nothing was published: {event_id} is {event['status']}. {event['message']}")
    products = warehouse.query(
        "from int_sellthrough__publishable_products where event_id = ? order by product_id, location_id", event_id
    )
    products = products.drop(columns=["event_id", "start_date"])
    entry = Entry(event, _plain(products), stored_settings(warehouse), time_stamp(), warehouse.settings().is_demo)
    return _with_checks(entry, warehouse) if warehouse.has("alerts") else entry  # a build of release 0.2 has none


def _with_checks(entry: Entry, warehouse: Warehouse) -> Entry:
    """What later weeks are compared with, and this week's alerts."""
    alerts = warehouse.query("from alerts where coalesce(event_id = ?, true) order by alert_id", entry.event_id)
    return dataclasses.replace(
        entry,
        products_checked=_plain(warehouse.query(_CHECKED)),
        products_foreseen=_plain(warehouse.query(_STEPS_AHEAD, entry.event_id)),
        alerts=json.loads(alerts.to_json(orient="records")),
    )


def _plain(table: pd.DataFrame) -> dict[str, list[Any]]:
    """Columns as JSON holds them: null, ISO dates, and infinity as text."""

    def cell(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return value.tolist()
        if pd.isna(value):
            return None
        if isinstance(value, datetime):
            return value.date().isoformat()
        return "inf" if value == math.inf else value

    return {name: [cell(value) for value in column.tolist()] for name, column in table.items()}


def _decides_alike(one: Entry, other: Entry) -> bool:
    return all(one.event[name] == other.event[name] for name in _TERMS) and _decisions(one) == _decisions(other)


def _decisions(entry: Entry) -> set[tuple[Any, ...]]:
    """An entry also lists products on which it decides nothing, and one of an earlier format lacks some columns."""
    ids = entry.products["product_id"]
    ends = [is_released or None for is_released in entry.products.get("is_released", [None] * len(ids))]
    columns = [entry.products.get(name, [None] * len(ids)) for name in _DECISIONS]
    return {row for row in zip(ids, entry.locations, ends, *columns, strict=True) if any(row[2:])}


def _check_started_runs(entry: Entry, started: list[Run], warehouse: Warehouse) -> None:
    """A run that has started is never superseded, and the next one has to be planned on top of it."""
    known = warehouse.query(
        "select start_date from int_sellthrough__published_events where event_id = ? and has_started", entry.event_id
    )
    for run in started:
        if run.entry.start_date >= entry.start_date:
            raise SellthroughError(
                f"Nothing was published: the run of {entry.event_id} from {run.entry.start_date} has started, so it "
                "stays as it is. Move start_date past that day to change its prices, or end it with "
                "sellthrough withdraw --from."
            )
        if run.entry.start_date not in set(known["start_date"].dt.date):
            raise SellthroughError(
                f"Nothing was published: the run of {entry.event_id} from {run.entry.start_date} has started since "
                "this plan was built. Run dbt build to plan on top of it."
            )


def _ask_for_replace(entry: Entry, waiting: Entry) -> str:
    if waiting.start_date == entry.start_date:
        return (
            f"{entry.event_id} was published on {waiting.published_on} with another plan. "
            "Add --replace to publish this one; the earlier one is kept."
        )
    return (
        f"{entry.event_id} is published from {waiting.start_date}, and nothing shows that this run has started. If it "
        f"has, add the sales since then and build again. If the event has moved to {entry.start_date}, add --replace."
    )


def _check_unseen(entry: Entry, book: Book) -> None:
    """A build knows the ledger, but other entries may have been added since."""
    for other in book.unseen:
        if other.event_id == entry.event_id:
            fault = "the event has been ended since this plan was built" if other.action == END else None
        elif other.action == PUBLISH and (shared := entry.shared_with(other)):
            fault = _clash(entry, other, f"{other.event_id} has {len(shared):,} of its products, such as {shared[0]},")
        else:
            fault = None
        if fault:
            raise SellthroughError(f"Nothing was published: {fault}. Run dbt build to plan around that.")


def _clash(entry: Entry, other: Entry, subject: str) -> str | None:
    first, second = sorted((entry, other), key=lambda run: run.start_date)
    last_date = date.max if first.event["is_permanent"] else first.last_date
    if second.start_date <= last_date:
        return f"{subject} at the same time"
    if second.start_date - timedelta(days=second.days_looked_back) <= last_date:
        return f"{subject} so close to this event that the rules of one depend on the prices of the other"
    return None
