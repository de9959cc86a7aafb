"""A new shop, with one week of sales and no markdowns, going round build, publish and sell.

python -m benchmarks.loop [--rounds 6]    or    --demo, to plan the demo's finished event again
"""

import argparse
import shutil
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.replay import Replay, compile_models
from benchmarks.retailers import inputs_of, markdown_table
from sellthrough.commands.publish import publish
from sellthrough.demo.retailer import PUBLISHED_EVENT, retailer_before_event
from sellthrough.demo.simulator import Retailer
from sellthrough.ledger.entry import Entry
from sellthrough.ledger.store import append, read_ledger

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


def plan_demo_event(shop: Replay) -> None:
    event = {"event_id": "black_friday", "stock_value_target": "60%", "objective": "profit"}
    entry = build_and_publish(shop, retailer_before_event(), event | {"holdout_share": 0.3, "manual_share": 0.2})
    path = append(shop.folder / "demo", 1, Entry(**vars(entry) | {"is_demo": True}))
    shutil.copyfile(str(path), PUBLISHED_EVENT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=6)
    parser.add_argument("--demo", action="store_true")
    given = parser.parse_args()
    shop = Replay(compile_models(inputs_of(Retailer(live=100, weeks=4))))
    if given.demo:
        plan_demo_event(shop)
    else:
        print(markdown_table(run_rounds(shop, given.rounds, live=3000)))


if __name__ == "__main__":
    main()
