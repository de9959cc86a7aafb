"""A twelve-week clearance by the routine of docs/season.md, against a fixed schedule and an oracle.

python -m benchmarks.season [--seeds 2] [SHOP ...]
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
from threadpoolctl import threadpool_limits

from benchmarks.replay import Models, compile_models
from benchmarks.retailers import LADDER, RETAILERS, inputs_of, items_of, markdown_table
from benchmarks.routine import Routine
from benchmarks.shop_kinds import Boutique
from sellthrough.common.arrays import Floats, Ints, sum_by
from sellthrough.demand.counts import capped_mean
from sellthrough.demo.simulator import Retailer
from sellthrough.plan.season.paths import GRID, Season

WEEKS = 12
SCHEDULE = np.repeat([0.2, 0.4, 0.6], WEEKS // 3)
DEPTHS = np.append(0, LADDER)
Policy = Callable[[Retailer, Ints, Floats, int], Floats]  # the shop, the items, their depths and the week


def open_season(name: str, seed: int) -> tuple[Retailer, Ints]:
    """The season is the products that would exit in about twelve weeks."""
    retailer = RETAILERS[name](seed=seed)
    retailer.is_paired = True
    is_due = np.abs(retailer.exit - retailer.week - WEEKS) <= 5
    retailer.exit[is_due & (retailer.launch < retailer.week)] = retailer.week + WEEKS
    return retailer, retailer.live()[is_due[retailer.live()]]


def run_season(retailer: Retailer, items: Ints, policy: Policy) -> tuple[Floats, int]:
    """By item its cash, less its part in what the rest of the shop loses; and the number of price rises.

    Every policy meets the same luck, and is charged as it stands: a rise is counted, and not prevented.
    """
    retailer, cash, rises = copy.deepcopy(retailer), np.zeros(len(items)), 0
    depth: Floats = np.zeros(len(items))
    for week in range(WEEKS):
        before, depth = depth, policy(retailer, items, depth, week)
        rises += int(((depth < before - 1e-9) & (retailer.stock[items] > 0)).sum())
        cash -= loss_elsewhere(retailer, items, depth) / len(items)
        cash += retailer.trade(items, depth)[items] * retailer.full_price[items] * (1 - depth)
    return cash + retailer.stock[items] * retailer.salvage_value[items], rises


def loss_elsewhere(retailer: Retailer, items: Ints, depth: Floats) -> float:
    """The cash that these depths take from the other products this week. One that will sell out loses none."""
    others, kept = np.setdiff1d(retailer.live(), items), []
    for own in (0, depth):
        depths = retailer.depth.copy()
        depths[items] = own
        kept.append(retailer.share_kept(depths)[others])
    demand = retailer.true_demand(others, retailer.depth[others])
    is_left_over = demand * (retailer.exit[others] - retailer.week) < retailer.stock[others]
    worth = retailer.full_price[others] * (1 - retailer.depth[others]) - retailer.salvage_value[others]
    return float((demand * is_left_over * worth) @ (kept[0] - kept[1]))


def oracle(retailer: Retailer, items: Ints, depth: Floats, week: int) -> Floats:
    """The season planner, given the true demand. A style has one depth."""
    products = retailer.products()
    styles = products.get("style_id", products["product_id"]).set_axis(items_of(products))
    style, names = pd.factorize(styles[items])
    total = partial(sum_by, style, size=len(names))
    # By product, week and depth.
    stock, depths = retailer.stock[items, None], np.tile(DEPTHS, (len(items), 1))
    demand = np.array([[retailer.true_demand(items, d, ahead) for d in depths.T] for ahead in range(WEEKS - week)])
    demand = demand.transpose(2, 0, 1) * (stock > 0)[:, :, None] + 1e-9
    by_style = total(demand.reshape(len(items), -1)).reshape(len(names), -1, len(DEPTHS))
    share = demand[:, 0, :1] / by_style[style, 0, :1]
    reach = np.minimum(by_style.sum(axis=1).max(axis=1), 3 * total(stock[:, 0]) + 10)
    # The weeks' noise averages out, and the drift in a product's appeal does not.
    sold = capped_mean(share * reach[style, None] * GRID, stock, 1 / retailer.noise_shape / (WEEKS - week) + 0.02)
    takings, closing = sold * retailer.full_price[items, None], (stock - sold) * retailer.salvage_value[items, None]
    extra_units = np.minimum(demand[:, 0, 3], stock[:, 0]) - np.minimum(demand[:, 0, 0], stock[:, 0])
    charge = loss_elsewhere(retailer, items, depths[:, 3]) / (extra_units @ retailer.full_price[items] + 1e-9)
    can_move = np.tile(DEPTHS[:, None] < DEPTHS, (len(names), 1, 1))
    price = np.tile(1 - DEPTHS - charge, (len(names), 1))
    holds = (1, 1, np.zeros(price.shape, dtype=bool), 1)
    values = Season(by_style, price, reach, total(takings), total(closing), can_move, *holds).first_step_values()
    return DEPTHS[np.where(depths >= depth[:, None] - 1e-9, values[style], -np.inf).argmax(axis=1)]


def score_season(models: Models, name: str, seed: int) -> dict[str, Any]:
    retailer, items = open_season(name, seed)
    ids, end = retailer.ids[items], retailer.week + WEEKS
    routine = Routine(models, dict(zip(ids, retailer.full_price[items], strict=True)))

    def plan(shop: Retailer, *_: Any) -> Floats:
        tables = inputs_of(shop)
        others = tables["products"].loc[retailer.exit[items_of(tables["products"])] != end, ["product_id"]]
        prices = routine.week(
            shop.date_of(shop.week), products=tables["products"], sales=tables["sales"], exclusions=others
        )
        return 1 - prices[ids].to_numpy() / shop.full_price[items]

    with threadpool_limits(1):
        cash, rises = run_season(retailer, items, plan)
    scheduled, _ = run_season(retailer, items, lambda _, items, __, week: np.full(len(items), SCHEDULE[week]))
    best, _ = run_season(retailer, items, oracle)
    is_optimized = ~np.isin(ids, list(routine.held_out))
    return {
        "Shop": name,
        "gain": cash.sum() / scheduled.sum() - 1,
        "possible": best.sum() / scheduled.sum() - 1,
        "optimized gain": (cash - scheduled)[is_optimized].sum() / scheduled.sum(),
        "optimized possible": (best - scheduled)[is_optimized].sum() / scheduled.sum(),
        "rises": rises,
    }


def _summary(seeds: pd.DataFrame) -> pd.Series:
    total = seeds.sum()
    return pd.Series(
        {
            "Extra cash": f"{100 * seeds['gain'].mean():.1f} ({100 * seeds['gain'].min():.1f})",
            "The oracle's": f"{100 * seeds['possible'].mean():.1f}",
            "Share of that": f"{100 * total['gain'] / total['possible']:.0f}",
            "Outside the holdout": f"{100 * total['optimized gain'] / total['optimized possible']:.0f}",
            "Rises": total["rises"],
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shops", nargs="*", default=list(RETAILERS))
    parser.add_argument("--seeds", type=int, default=2)
    given, models = parser.parse_args(), compile_models(inputs_of(Boutique(live=20, weeks=4)))
    names, seeds = zip(*product(given.shops, range(given.seeds)), strict=True)
    with ProcessPoolExecutor() as pool:
        scores = pd.DataFrame(pool.map(partial(score_season, models), names, seeds))
    print(markdown_table(scores.groupby("Shop", sort=False).apply(_summary)))


if __name__ == "__main__":
    main()
