"""The demo retailer. Its seed is fixed because the demo's levers name its products.

Six weeks before its records end, it ran an event that Sellthrough planned and published. That
ledger entry ships beside this file; `python -m benchmarks.loop --demo` makes it again.
"""

from pathlib import Path

import numpy as np

from sellthrough.demo.simulator import Retailer
from sellthrough.ledger.entry import Entry
from sellthrough.ledger.store import read_entry

PUBLISHED_EVENT = Path(__file__).with_name("published_event.json")
WEEKS, EVENT_WEEK = 156, 150


def published_event() -> Entry:
    return read_entry(PUBLISHED_EVENT)


def retailer_before_event() -> Retailer:
    return Retailer(live=1000, weeks=EVENT_WEEK, seed=2022, horizon=WEEKS, bought=0.7)


def demo_retailer() -> Retailer:
    retailer = retailer_before_event()
    run_event(retailer, published_event())
    while retailer.week < WEEKS:
        retailer.trade()
    return retailer


def run_event(retailer: Retailer, entry: Entry) -> None:
    """Charge the published depths for the event's weeks."""
    items, depth = np.array(entry.products["product_id"], dtype=int), np.array(entry.products["depth"], dtype=float)
    on_sale = ~np.isnan(depth)
    for _ in range(entry.event["weeks"]):
        retailer.trade(items[on_sale], depth[on_sale])
