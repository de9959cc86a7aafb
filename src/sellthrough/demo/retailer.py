"""The demo retailer. Its seed is fixed because the demo's levers name its products.

Six weeks before its records end, it ran an event that Sellthrough planned and published, and its last two weeks are
the first of a clearance. Those ledger entries ship beside this file.
`python -m benchmarks.loop --demo` plans the clearance again.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from sellthrough.demo.simulator import Retailer
from sellthrough.ledger.entry import Entry
from sellthrough.ledger.store import read_entry

PUBLISHED_EVENT = Path(__file__).with_name("published_event.json")
PUBLISHED_CLEARANCE = tuple(PUBLISHED_EVENT.with_name(f"published_clearance_{week}.json") for week in (1, 2))
WEEKS = 156


def published_runs() -> list[Entry]:
    return [read_entry(path) for path in (PUBLISHED_EVENT, *PUBLISHED_CLEARANCE)]


def demo_retailer(weeks: int = WEEKS, runs: Sequence[Entry] | None = None) -> Retailer:
    """After so many weeks, in which it has charged the prices of the runs."""
    retailer = Retailer(live=1000, weeks=0, seed=2022, horizon=WEEKS, bought=0.7)
    runs = published_runs() if runs is None else runs
    while retailer.week < weeks:
        today = retailer.date_of(retailer.week)
        run = next((run for run in runs if run.start_date <= today <= run.last_date), None)
        retailer.trade(*(_depths(run) if run else ()))
    return retailer


def _depths(run: Entry) -> tuple[np.ndarray, np.ndarray]:
    """A clearance has all its products to itself, so the shop makes no cut of its own on those that wait."""
    rows = {name: np.array(run.products[name], dtype=float) for name in ("product_id", "depth", "ithax_depth")}
    own = 1 - np.array(run.products["current_price"], dtype=float) / np.array(run.products["full_price"], dtype=float)
    waits = np.isnan(rows["depth"]) & ~np.isnan(rows["ithax_depth"]) & run.event["is_permanent"]
    depth = np.where(waits, own.round(2), rows["depth"])
    return rows["product_id"][~np.isnan(depth)].astype(int), depth[~np.isnan(depth)]
