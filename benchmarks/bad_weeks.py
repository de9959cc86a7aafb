"""How many costly faults in a week's export the alerts stop, or make harmless.

python -m benchmarks.bad_weeks [--unseen] [--seed 100] [--faults 20] [--rows FILE]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.clearance import EVENTS, SHOPS, Clearance, Tables, outcome_of
from benchmarks.faults import FAULTS, Draw, Fault
from benchmarks.replay import Models, compile_models
from benchmarks.retailers import inputs_of, markdown_table
from benchmarks.shop_kinds import Boutique
from benchmarks.unseen_faults import UNSEEN_FAULTS

COSTLY = 0.01  # of the season's cash


def try_faults(models: Models, kinds: dict[str, Fault], count: int, shop: str, event: str, seed: int) -> pd.DataFrame:
    """After one to four clean, published weeks, each fault is tried on the next week's export."""
    rng, season = np.random.default_rng(seed), Clearance(models, shop, event, seed)
    with threadpool_limits(1):
        for _ in range(rng.integers(1, 5)):
            season.warehouse.write(**season.export())
            season.warehouse.build()
            if outcome_of(season.warehouse) != "no plan":
                season.publish()
            season.trade()
        season.warehouse.give(accept_alerts="all")
        season.warehouse.write(**season.export())
        season.warehouse.outdate("raw_sellthrough__ledger")
        sound_cash, rows = season.season_cash(season.planned_prices()), []
        for kind in rng.choice(list(kinds), count):
            tables = season.export()
            draw = Draw.of(rng, tables)
            kinds[kind](tables, draw)
            rows.append({"kind": kind, "reach": draw.reach} | _try_fault(season, tables, sound_cash))
    return pd.DataFrame(rows).assign(shop=shop, event=event, seed=seed)


def _try_fault(season: Clearance, tables: Tables, sound_cash: float) -> dict[str, Any]:
    """Its cost as a share of the season's cash, with the alerts and without. A build that fails costs nothing."""

    def cost(outcome: str) -> float:
        return 0 if outcome == "no plan" else 1 - season.season_cash(season.planned_prices()) / sound_cash

    season.warehouse.give(accept_alerts=[])
    season.warehouse.write(**tables)
    if (outcome := outcome_of(season.warehouse)) == "error":
        return {"outcome": outcome, "alerts": "", "cost": 0, "unguarded_cost": 0}
    found = " ".join(season.warehouse.table("alerts")["alert_id"].str[:-7])
    row = {"outcome": outcome, "alerts": found, "cost": 0 if outcome == "stop" else cost(outcome)}
    believed = season.warehouse.table("int_sellthrough__catalogue_prices")
    if believed["is_held"].any() or believed["counted_units"].notna().any():  # nothing else changes a plan
        season.warehouse.give(accept_alerts="all")
        outcome = outcome_of(season.warehouse)
    elif outcome == "stop" and season.warehouse.table("event_summary")["status"].iloc[0] != "on_target":
        outcome = "no plan"
    return row | {"unguarded_cost": cost(outcome)}


def _summary(faults: pd.DataFrame) -> pd.Series:
    costly = faults[faults["unguarded_cost"] > COSTLY]
    is_stopped = costly["outcome"].isin(["stop", "no plan"])
    return pd.Series(
        {
            "Tried": len(faults),
            "Costly": len(costly),
            "Stopped": is_stopped.sum(),
            "Made harmless": (~is_stopped & (costly["cost"] <= COSTLY)).sum(),
            "Missed": (costly["cost"] > COSTLY).sum(),
            "Worst cost, %": f"{100 * faults['cost'].max():.1f}",
            "Without alerts, %": f"{100 * faults['unguarded_cost'].max():.1f}",
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unseen", action="store_true", help="the kinds that the alerts were not tuned on")
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--faults", type=int, default=20, help="for each shop and kind of event")
    parser.add_argument("--rows", help="a CSV file for the row of each fault")
    given, models = parser.parse_args(), compile_models(inputs_of(Boutique(live=20, weeks=4)))
    shops, events = zip(*product(SHOPS, EVENTS), strict=True)
    attempt = partial(try_faults, models, UNSEEN_FAULTS if given.unseen else FAULTS, given.faults)
    with ProcessPoolExecutor() as pool:
        faults = pd.concat(pool.map(attempt, shops, events, range(given.seed, given.seed + len(shops))))
    if given.rows:
        faults.to_csv(given.rows, index=False)
    print(markdown_table(faults.groupby("kind").apply(_summary)))
    print(markdown_table(pd.concat([faults, faults.assign(event="all")]).groupby("event").apply(_summary)))


if __name__ == "__main__":
    main()
