"""The textbook clearance: 2,000 units, 15 weeks, 0, 10, 20 or 40% off, no rises and no salvage.

python -m benchmarks.classic [--seeds 2]

Each item's appeal is unknown until it sells. There are 160 past items to learn from, which were cut at random times.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.replay import Models, compile_models
from benchmarks.retailers import markdown_table
from benchmarks.routine import Routine
from sellthrough.common.arrays import Floats, Ints
from sellthrough.demo.simulator import Retailer

STOCK, WEEKS, PRICE, PAST_ITEMS, NEW_ITEMS, PAST_WEEKS = 2000, 15, 60.0, 160, 200, 60
DEPTHS, LIFTS = np.array([0, 0.1, 0.2, 0.4]), np.array([1, 1.3, 1.75, 2.8])
# Weekly units at full price. The spreads are standard deviations of logs: of appeal, of an item's response, of a week.
USUAL_UNITS, APPEAL_SPREAD, RESPONSE_SPREAD, WEEKLY_SPREAD = 85, 0.35, 0.1, 0.25
PATHS = np.array(list(combinations_with_replacement(range(len(DEPTHS)), WEEKS)))
BANDS = pd.DataFrame({"min_cover": [15, 20, 28], "max_cover": [20, 28, None], "depth": DEPTHS[1:]})


class Items:
    """The past ones first. `demand` is by item, week of its life and depth, with its luck drawn in advance."""

    def __init__(self, seed: int) -> None:
        rng, count = np.random.default_rng(seed), PAST_ITEMS + NEW_ITEMS
        self.ids = np.array([f"item {number:03}" for number in range(count)])
        self.launch = np.append(rng.integers(0, PAST_WEEKS - WEEKS + 1, PAST_ITEMS), np.full(NEW_ITEMS, PAST_WEEKS))
        level = USUAL_UNITS * rng.lognormal(0, APPEAL_SPREAD, (count, 1, 1))
        lift = LIFTS ** rng.lognormal(0, RESPONSE_SPREAD, (count, 1, 1))
        self.demand = (level * lift * rng.lognormal(0, WEEKLY_SPREAD, (count, WEEKS, 1))).round()
        self.path = PATHS[rng.integers(0, len(PATHS), count)] * (np.arange(WEEKS) > 0)

    def units(self, path: Ints) -> Floats:
        """By item and week."""
        wanted = np.take_along_axis(self.demand, np.broadcast_to(path, self.path.shape)[:, :, None], axis=2)[:, :, 0]
        return np.diff(np.minimum(wanted.cumsum(axis=1), STOCK), axis=1, prepend=0)

    def cash(self, path: Ints) -> Floats:
        """By new item."""
        return (self.units(path) * PRICE * (1 - DEPTHS[path])).sum(axis=1)[PAST_ITEMS:]

    def inputs(self, week: int) -> dict[str, pd.DataFrame]:
        weeks, units = self.launch[:, None] + np.arange(WEEKS), self.units(self.path)
        opening, dates = STOCK - units.cumsum(axis=1) + units, np.vectorize(Retailer.date_of, otypes=[object])
        sales = {"product_id": self.ids[:, None], "week": dates(weeks), "units_sold": units, "opening_stock": opening}
        sales["selling_price"] = PRICE * (1 - DEPTHS[self.path])
        is_known = (weeks < week) & (opening > 0)
        products = {"product_id": self.ids, "full_price": PRICE, "launch_date": dates(self.launch)}
        products["stock_units"] = (STOCK - (units * is_known).sum(axis=1)) * (self.launch + WEEKS > week)
        products["exit_date"] = pd.to_datetime(dates(self.launch + WEEKS)) - pd.Timedelta(days=1)
        return {
            "products": pd.DataFrame(products),
            "sales": pd.DataFrame(
                {name: np.broadcast_to(cells, weeks.shape)[is_known] for name, cells in sales.items()}
            ),
            "cover_bands": BANDS,
        }


def score(models: Models, seed: int) -> dict[str, float]:
    """Cash, in per cent of that of each item's best path in hindsight."""
    items = Items(seed)
    new = items.ids[PAST_ITEMS:]
    routine = Routine(models, dict.fromkeys(new, PRICE))
    with threadpool_limits(1):
        for age in range(WEEKS):
            prices = routine.week(Retailer.date_of(PAST_WEEKS + age), **items.inputs(PAST_WEEKS + age))
            items.path[PAST_ITEMS:, age] = np.searchsorted(DEPTHS, 1 - prices[new].to_numpy() / PRICE - 1e-6)
    cash, by_path = items.cash(items.path), np.array([items.cash(path) for path in PATHS])
    best, is_optimized = by_path.max(axis=0), ~np.isin(new, list(routine.held_out))
    return {
        "Seed": seed,
        "All items": 100 * cash.sum() / best.sum(),
        "Outside the holdout": 100 * cash[is_optimized].sum() / best[is_optimized].sum(),
        "The best one schedule for all": 100 * by_path.sum(axis=1).max() / best.sum(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=2)
    events = pd.DataFrame({"event_id": ["a"], "start_date": str(Retailer.date_of(PAST_WEEKS))})
    seeds, models = range(parser.parse_args().seeds), compile_models(Items(0).inputs(PAST_WEEKS) | {"events": events})
    with ProcessPoolExecutor() as pool:
        print(markdown_table(pd.DataFrame(pool.map(partial(score, models), seeds)).set_index("Seed").round(1)))


if __name__ == "__main__":
    main()
