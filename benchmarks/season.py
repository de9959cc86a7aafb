"""A twelve-week clearance in a simulated shop, and the oracle that it is set against."""

import copy
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.retailers import LADDER, items_of
from sellthrough.common.arrays import Floats, Ints, sum_by
from sellthrough.demand.counts import capped_mean
from sellthrough.demo.simulator import Retailer
from sellthrough.plan.season.paths import GRID, Season

WEEKS = 12
SCHEDULE = np.repeat([0.2, 0.4, 0.6], WEEKS // 3)
DEPTHS = np.append(0, LADDER)
Policy = Callable[[Retailer, Ints, Floats, int], Floats]  # the shop, the items, their depths and the week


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
        cash += retailer.price_paid(items, depth) * retailer.trade(items, depth)[items]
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
