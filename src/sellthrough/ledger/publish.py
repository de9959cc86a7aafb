"""`sellthrough publish`: freeze an event's plan in the ledger."""

import json
import math
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from sellthrough.errors import SellthroughError
from sellthrough.exports.folder import CURRENT, RETIRED
from sellthrough.ledger.store import Entry, append, current, read_ledger
from sellthrough.settings import Settings
from sellthrough.warehouse import Warehouse

_DECISIONS = ("product_id", "price", "arm", "catalogue_arm")


def publish(warehouse: Warehouse, event_id: str, ledger_dir: Path | None, replace: bool) -> str:
    settings = warehouse.settings()
    folder = (ledger_dir or Path(settings.ledger_dir)).resolve()
    _check_place(folder, settings)
    entry = _entry(warehouse, event_id, settings)
    while True:
        entries = read_ledger(folder)
        published = current([found for found in entries if found.is_demo == entry.is_demo])
        earlier = published.pop(event_id, None)
        if earlier and _decisions(earlier) == _decisions(entry):
            return f"{event_id} is already published with these prices. Nothing has changed."
        if earlier and not replace:
            raise SellthroughError(
                f"{event_id} was published on {earlier.published_at[:10]} with another plan. "
                "Add --replace to publish this one; the earlier one is kept."
            )
        for other in published.values():
            _check_clash(entry, other)
        if path := append(folder, len(entries) + 1, entry):
            where = "" if folder == Path(settings.ledger_dir) else f", with the var ledger_dir set to {folder},"
            return f"Published {event_id} as {path}. Keep that folder safe. Run dbt build{where} to take it in."


def _check_place(folder: Path, settings: Settings) -> None:
    output = Path(settings.output_dir)
    for wiped in (Path("target"), Path("dbt_packages"), output / CURRENT, output / RETIRED):
        if folder.is_relative_to(wiped.resolve()):
            raise SellthroughError(f"{wiped} gets deleted, so the ledger cannot be in it. Choose another ledger_dir.")


def _entry(warehouse: Warehouse, event_id: str, settings: Settings) -> Entry:
    if doubt := warehouse.doubt():
        raise SellthroughError(f"Nothing was published. {doubt} Run dbt build, and put right what it reports.")
    events = warehouse.query("from int_sellthrough__publishable_events order by event_id").set_index(
        "event_id", drop=False
    )
    if event_id not in events.index:
        raise SellthroughError(f"There is no event {event_id}. The events are: {', '.join(events.index)}.")
    event = {name: values[0] for name, values in _plain(events.loc[[event_id]]).items()}
    if event["status"] != "on_target":
        raise SellthroughError(f"Nothing was published: {event_id} is {event['status']}. {event['message']}")
    products = warehouse.query(
        "from int_sellthrough__publishable_products where event_id = ? order by product_id", event_id
    )
    given = json.loads(warehouse.query("select settings from sellthrough__plan_sources")["settings"].iloc[0])
    return Entry(
        event=event,
        products=_plain(products.drop(columns="event_id")),
        settings={name: value for name, value in given.items() if not name.endswith("_dir")},
        published_at=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        is_demo=settings.is_demo,
    )


def _plain(table: pd.DataFrame) -> dict[str, list[Any]]:
    """Columns as JSON holds them: null, ISO dates, and infinity as text."""

    def cell(value: Any) -> Any:
        if pd.isna(value):
            return None
        if isinstance(value, datetime):
            return value.date().isoformat()
        return "inf" if value == math.inf else value

    return {name: [cell(value) for value in column.tolist()] for name, column in table.items()}


def _decisions(entry: Entry) -> list[Any]:
    return [*_span(entry), entry.event["prior_price_rule"], *(entry.products[name] for name in _DECISIONS)]


def _span(entry: Entry) -> tuple[date, date]:
    """The first day, and the day after the last."""
    start = date.fromisoformat(entry.event["start_date"])
    return start, start + timedelta(weeks=entry.event["weeks"])


def _check_clash(entry: Entry, other: Entry) -> None:
    """A build knows the ledger, but another event may have been published since."""
    (start, end), (other_start, other_end) = _span(entry), _span(other)
    theirs = dict(zip(other.products["product_id"], other.products["price"], strict=True))
    ours = zip(*(entry.products[name] for name in ("product_id", "price", "prior_price")), strict=True)
    shared = [(product, prior) for product, price, prior in ours if price and theirs.get(product)]
    name = other.event["event_id"]
    if shared and start < other_end and other_start < end:
        fault = f"{len(shared):,} product(s), such as {shared[0][0]}, are in {name} at the same time"
    elif (
        entry.event["prior_price_rule"] == "eu"
        and start - timedelta(days=30) < other_end <= start
        and any(theirs[product] < prior for product, prior in shared)
    ):
        fault = f"{name} has lowered the prior price of some products"
    else:
        return
    raise SellthroughError(f"Nothing was published: {fault}. Run dbt build to plan around that event.")
