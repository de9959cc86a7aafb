"""A twelve-week clearance by the routine of docs/season.md, against a fixed schedule and an oracle.

python -m benchmarks.season [--seeds 3]
"""

import argparse
import copy
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.platforms import WooCommerce, WooProduct
from benchmarks.replay import Replay, compile_models
from benchmarks.retailers import LADDER, RETAILERS, inputs_of, markdown_table, with_interval
from sellthrough.commands.publish import publish
from sellthrough.common.arrays import Floats, Ints
from sellthrough.demand.counts import capped_mean
from sellthrough.demo.simulator import Retailer
from sellthrough.plan.season.paths import GRID, Season

SHOPS = ("constant", "threshold", "saturation", "linear")
WEEKS = 12
SCHEDULE = np.repeat([0.2, 0.4, 0.6], WEEKS // 3)
DEPTHS = np.append(0, LADDER)
LEAST_COVER = 4  # of the default bands
EVENT: dict[str, Any] = {"event_id": "clearance", "objective": "recovery", "keep_stock_depth": False}
Policy = Callable[[Retailer, Ints, Floats, int], Floats]  # the shop, the items, their depths and the week


def run_season(retailer: Retailer, items: Ints, policy: Policy) -> dict[str, float]:
    """Every policy meets the same luck, and is charged as it stands: a rise is counted, and not prevented."""
    retailer, cash, rises = copy.deepcopy(retailer), 0.0, 0
    depth: Floats = np.zeros(len(items))
    opening = retailer.stock[items].copy()
    for week in range(WEEKS):
        before, depth = depth, policy(retailer, items, depth, week)
        rises += int(((depth < before - 1e-9) & (retailer.stock[items] > 0)).sum())
        cash += retailer.trade(items, depth)[items] @ (retailer.full_price[items] * (1 - depth))
    left = retailer.stock[items]
    cash += left @ retailer.salvage_value[items]
    return {
        "cash": cash / (retailer.full_price[items] @ opening),
        "sold": 1 - left.sum() / opening.sum(),
        "rises": rises,
    }


def oracle(retailer: Retailer, items: Ints, depth: Floats, week: int) -> Floats:
    """The same planner, given the true demand."""
    depths, stock = np.tile(DEPTHS, (len(items), 1)), retailer.stock[items, None]
    demand = np.array([[retailer.true_demand(items, d, ahead) for d in depths.T] for ahead in range(WEEKS - week)])
    demand = demand.transpose(2, 0, 1)
    reach = np.minimum(demand.sum(axis=1).max(axis=1), 3 * stock[:, 0] + 10)
    # The weeks' noise averages out, and the drift in a product's appeal does not.
    sold = capped_mean(reach[:, None] * GRID, stock, 1 / retailer.noise_shape / (WEEKS - week) + 0.02)
    takings, closing = sold * retailer.full_price[items, None], (stock - sold) * retailer.salvage_value[items, None]
    can_move = depths[:, None, :] > depths[:, :, None]
    values = Season(demand, 1 - depths, reach, takings, closing, can_move, 1, 1).first_step_values()
    return DEPTHS[np.where(depths >= depth[:, None] - 1e-9, values, -np.inf).argmax(axis=1)]


class Routine:
    """Each week: new sales and stock, move start_date, build, publish, and import the files into WooCommerce."""

    def __init__(self, models: dict[str, Any], retailer: Retailer, items: Ints) -> None:
        self.warehouse, self.weeks_without_plan = Replay(models), 0
        self.shop = WooCommerce({retailer.ids[item]: WooProduct(retailer.full_price[item]) for item in items})

    def __call__(self, retailer: Retailer, items: Ints, depth: Floats, week: int) -> Floats:
        today, ids = retailer.date_of(retailer.week), retailer.ids[items]
        tables = inputs_of(retailer, EVENT | {"stock_value_target": _stock_to_clear(retailer, items, depth)})
        prices = {sku: tag.price for sku, tag in self.shop.tags(today).items()}
        products = tables["products"].assign(current_price=tables["products"]["product_id"].map(prices))
        others = products.loc[~products["product_id"].isin(ids), ["product_id"]]
        self.warehouse.write(**tables | {"products": products, "exclusions": others})
        self.warehouse.build()
        if self.warehouse.table("markdown_plan").empty:
            self.weeks_without_plan += 1
        else:
            publish(self.warehouse.warehouse, EVENT["event_id"], None, replace=False)
            for path in self.warehouse.folder.glob("output/exports/clearance/woocommerce*.csv"):
                self.shop.upload(path)
        tags = self.shop.tags(today)
        return 1 - np.array([tags[sku].price for sku in ids]) / retailer.full_price[items]


def _stock_to_clear(retailer: Retailer, items: Ints, depth: Floats) -> float:
    """The merchandiser's target: all of the season that is marked down, or that sells and has cover to spare."""
    sales = retailer.sales()
    sold = sales[sales["week"] == sales["week"].max()].set_index("product_id")["units_sold"]
    stock, units = retailer.stock[items], sold.reindex(retailer.ids[items], fill_value=0).to_numpy()
    is_wanted = (depth > 0) | ((units > 0) & (stock > LEAST_COVER * units))
    return float(retailer.full_price[items] @ (stock * is_wanted))


def score_retailer(models: dict[str, Any], name: str, seed: int) -> dict[str, Any]:
    retailer = RETAILERS[name](seed=seed)
    live = retailer.live()
    items = live[np.abs(retailer.exit[live] - retailer.week - WEEKS) <= 5]
    retailer.exit[items] = retailer.week + WEEKS
    routine = Routine(models, retailer, items)
    policies: dict[str, Policy] = {
        "schedule": lambda _, items, __, week: np.full(len(items), SCHEDULE[week]),
        "recovery": routine,
        "oracle": oracle,
    }
    scores = {
        f"{policy} {measure}": value
        for policy, choose in policies.items()
        for measure, value in run_season(retailer, items, choose).items()
    }
    return {"retailer": name, **scores, "weeks without a plan": routine.weeks_without_plan}


def _summary(seeds: pd.DataFrame) -> pd.Series:
    gain, possible = (seeds[f"{policy} cash"] / seeds["schedule cash"] - 1 for policy in ("recovery", "oracle"))
    shares = [f"{policy} {measure}" for measure in ("cash", "sold") for policy in ("schedule", "recovery", "oracle")]
    return pd.Series(
        {name: with_interval(seeds[name]) for name in shares}
        | {
            "extra cash": with_interval(gain),
            "in the worst seed": f"{100 * gain.min():.1f}",
            "the oracle's": with_interval(possible),
            "share of that": f"{100 * gain.mean() / possible.mean():.0f}",
            "rises": seeds["recovery rises"].sum(),
            "weeks without a plan": seeds["weeks without a plan"].sum(),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    names, seeds = zip(*product(SHOPS, range(parser.parse_args().seeds)), strict=True)
    models = compile_models(inputs_of(Retailer(live=100, weeks=4)))
    with ProcessPoolExecutor() as pool:
        scores = pd.DataFrame(pool.map(partial(score_retailer, models), names, seeds))
    print(markdown_table(scores.groupby("retailer", sort=False).apply(_summary)))


if __name__ == "__main__":
    main()
