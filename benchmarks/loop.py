"""A new shop, with one week of sales and no markdowns, going round build, publish and sell.

python -m benchmarks.loop [--rounds 6]    or    --demo, to plan the first weeks of the demo's clearance again
"""

import argparse
import shutil
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.replay import ROOT, Replay, compile_models
from benchmarks.retailers import inputs_of, markdown_table
from sellthrough.commands.publish import publish
from sellthrough.demo.retailer import PUBLISHED_CLEARANCE, PUBLISHED_EVENT, WEEKS, demo_retailer
from sellthrough.demo.simulator import Retailer
from sellthrough.ledger.entry import Entry
from sellthrough.ledger.store import append, read_entry, read_ledger

EVENT: dict[str, Any] = {"weeks": 4, "objective": "profit", "holdout_share": 0.3, "exploration_share": 0.1}
_ROUND = """
    select count(*) as "on sale", count_if(arm = 'optimized')::int as optimized,
        count_if(depth != ithax_depth)::int as moved,
        (select count_if(is_feasible)::int from feasible_region) as "feasible cells"
    from markdown_plan"""
_UPLIFT = "select event_id, round(100 * uplift_of_means, 1) as uplift, verdict from event_uplift"


def build_and_publish(shop: Replay, retailer: Retailer, event: dict[str, Any]) -> Entry:
    shop.write(**inputs_of(retailer, event))
    shop.build()
    publish(shop.warehouse, event["event_id"], None, replace=False)
    return read_ledger(shop.folder / "ledger")[-1]


def run_event(retailer: Retailer, entry: Entry) -> None:
    """Charge the published depths for the event's weeks."""
    items, depth = np.array(entry.products["product_id"], dtype=int), np.array(entry.products["depth"], dtype=float)
    on_sale = ~np.isnan(depth)
    for _ in range(entry.event["weeks"]):
        retailer.trade(items[on_sale], depth[on_sale])


def run_rounds(shop: Replay, rounds: int, live: int) -> pd.DataFrame:
    """One row a round. An event is measured by the next round's build, so the last has no verdict."""
    retailer = Retailer(live=live, weeks=0, seed=8, horizon=EVENT["weeks"] * rounds)
    everything, rows = np.arange(len(retailer.ids)), []
    retailer.trade(everything, np.zeros(len(everything)))
    for number in range(1, rounds + 1):
        entry = build_and_publish(shop, retailer, EVENT | {"event_id": f"round_{number}"})
        rows.append(shop.warehouse.query(_ROUND).assign(event_id=f"round_{number}", weeks_of_sales=retailer.week))
        uplift = shop.warehouse.query(_UPLIFT)
        depth = np.zeros(len(everything))
        depth[np.array(entry.products["product_id"], dtype=int)] = entry.products["depth"]
        for _ in range(EVENT["weeks"]):
            retailer.trade(everything, depth)
    return pd.concat(rows).merge(uplift, how="left").set_index("event_id")


def plan_demo_clearance() -> None:
    """With the demo's own event, bands and scope."""
    runs = [read_entry(PUBLISHED_EVENT)]
    shop = Replay(compile_models(inputs_of(demo_retailer(WEEKS - len(PUBLISHED_CLEARANCE), runs))))
    append(shop.folder / "ledger", 1, replace(runs[0], is_demo=False))
    levers = {
        name: pd.read_csv(ROOT / "seeds" / "demo" / f"sellthrough__demo_{name}.csv", dtype="str")
        for name in ("events", "cover_bands", "exclusions", "scope")
    }
    levers = {name: rows[rows["event_id"].fillna("clearance") == "clearance"] for name, rows in levers.items()}
    levers["events"] = levers["events"].assign(start_date="next")
    for week, path in enumerate(PUBLISHED_CLEARANCE, WEEKS - len(PUBLISHED_CLEARANCE)):
        shop.write(**inputs_of(demo_retailer(week, runs)) | levers)
        shop.build()
        publish(shop.warehouse, "clearance", None, replace=False)
        entry = read_ledger(shop.folder / "ledger")[-1]
        runs.append(replace(entry, is_demo=True, published_at=f"{entry.start_date - timedelta(days=1)}T18:00:00Z"))
        shutil.copyfile(str(append(shop.folder / "demo", week, runs[-1])), path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=6)
    parser.add_argument("--demo", action="store_true")
    given = parser.parse_args()
    if given.demo:
        plan_demo_clearance()
    else:
        shop = Replay(compile_models(inputs_of(Retailer(live=100, weeks=4))))
        print(markdown_table(run_rounds(shop, given.rounds, live=3000)))


if __name__ == "__main__":
    main()
