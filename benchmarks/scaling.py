"""Time and memory at ten times the events, groups, attributes and ledger entries.

python -m benchmarks.scaling [--live 2000]
"""

import argparse
import sys
import tempfile
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.replay import dbt_command
from benchmarks.retailers import markdown_table
from benchmarks.speed import measure, write_csv
from sellthrough.builds.warehouse import open_warehouse
from sellthrough.commands.publish import entry_of
from sellthrough.demo.simulator import Retailer
from sellthrough.ledger.entry import Entry
from sellthrough.ledger.store import append

WEEKS = 104
USUAL = {"events": 2, "groups": 8, "attributes": 2, "ledger entries": 5}


def write_shop(folder: Path, retailer: Retailer, counts: dict[str, int], plan: Entry | None) -> None:
    """Its ledger has the plan as a one-week sale in each of the last weeks."""
    folder.mkdir()
    products, rng = retailer.products(), np.random.default_rng(0)
    products["product_group"] += rng.integers(counts["groups"] // USUAL["groups"], size=len(products)).astype(str)
    for number in range(USUAL["attributes"], counts["attributes"]):
        values = rng.integers(20, size=len(products))
        products[f"trait_{number}"] = values if number % 2 else np.char.add("kind", values.astype(str))
    write_csv(products, folder / "products.csv")
    write_csv(retailer.sales(), folder / "sales.csv")
    events = pd.DataFrame({"event_id": [f"sale_{number}" for number in range(counts["events"])]})
    events = events.assign(start_date=retailer.date_of(WEEKS), stock_value_target="20%")
    events.assign(stock_depth_target=np.linspace(0.3, 0.4, len(events)).round(3)).to_csv(
        folder / "events.csv", index=False
    )
    for number in range(1, counts["ledger entries"] + 1) if plan else ():
        assert plan
        start = plan.start_date - timedelta(weeks=counts["ledger entries"] + 1 - number)
        event = plan.event | {"event_id": f"past_{number}", "start_date": str(start)}
        append(folder / "ledger", number, replace(plan, event=event))


def builds(folder: Path) -> dict[str, float]:
    cold, replan = (measure(dbt_command(folder, "build", *more), folder) for more in ([], ["--select", "tag:replan"]))
    return {f"{name}, {figure}": run[figure] for name, run in (("cold", cold), ("replan", replan)) for figure in run}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--live", type=int, default=2000)
    retailer = Retailer(live=parser.parse_args().live, weeks=WEEKS, seed=1)
    runs: dict[str, Any] = {}
    with tempfile.TemporaryDirectory() as name:
        first = Path(name) / "first"
        write_shop(first, retailer, USUAL, None)
        measure(dbt_command(first, "build"), first)
        with open_warehouse(first / "shop.duckdb", "main") as warehouse:
            plan = entry_of(warehouse, "sale_0")
        cases = {"usual": USUAL} | {f"{10 * count} {what}": USUAL | {what: 10 * count} for what, count in USUAL.items()}
        for case, counts in cases.items():
            write_shop(Path(name) / case, retailer, counts, plan)
            runs[case] = builds(Path(name) / case)
            print(case, runs[case], file=sys.stderr, flush=True)
    table = pd.DataFrame(runs).T.rename_axis("as a multiple of the usual")
    print(markdown_table(pd.concat([table[:1], table[1:] / table.iloc[0]]).round(2)))


if __name__ == "__main__":
    main()
