"""Score a week's plan by the simulator's true demand, against the best plan that the same rules allow."""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.retailers import LADDER, items_of
from sellthrough.common.arrays import Floats, Ints, sum_by
from sellthrough.demand.counts import capped_mean
from sellthrough.demo.simulator import Retailer
from sellthrough.plan.pricing.knapsack import Limit, best_choice

DEPTH_SLACK, ROUNDS = 0.0005, 3


class Truth:
    """The coming week of a shop in which the plan's products are at given depths, and the rest stay as they are."""

    def __init__(self, retailer: Retailer, plan: pd.DataFrame) -> None:
        self._retailer, self._items, self._live = retailer, items_of(plan), retailer.live()

    def units(self, depth: Floats) -> float:
        return float(self._sales(self._whole_shop(depth))[self._items].sum())

    def shop_profit(self, depth: Floats) -> float:
        depths = self._whole_shop(depth)
        return float(self._sales(depths) @ (self._retailer.full_price * (1 - depths) - self._retailer.unit_cost))

    def worth(self, objective: str, depth: Floats) -> float:
        """The objective of a whole plan."""
        if objective == "profit":
            return self.shop_profit(depth)
        return float(self.gains(objective, depth, depth[:, None]).sum())

    def gains(self, objective: str, depth: Floats, tried: Floats) -> Floats:
        """By product and depth tried, with the rest of the sale at `depth`: less what it takes from the others."""
        retailer, items, usual = self._retailer, self._items, self._whole_shop(depth)
        if (retailer.share_kept(usual) < 1).any():
            outcomes = [self._alone(usual, item, own) for item, own in zip(items, tried, strict=True)]
            units, profit = np.array(outcomes).transpose(1, 0, 2)
        else:
            demand = np.column_stack([retailer.true_demand(items, own) for own in tried.T])
            units = capped_mean(demand, retailer.stock[items, None], 1 / retailer.noise_shape)
            profit = units * (retailer.full_price[items, None] * (1 - tried) - retailer.unit_cost[items, None])
        return units * profit if objective == "profit_x_units" else profit

    def _alone(self, usual: Floats, item: int, tried: Floats) -> tuple[Floats, Floats]:
        """By depth tried: its units, and its profit less what the others lose against its full price."""
        is_other = np.arange(len(usual)) != item
        depths = np.array([np.where(is_other, usual, own) for own in (0, *tried)])
        sales = np.array([self._sales(row) for row in depths])
        profits = sales * (self._retailer.full_price * (1 - depths) - self._retailer.unit_cost)
        return sales[1:, item], profits[1:].sum(axis=1) - profits[0, is_other].sum()

    def _whole_shop(self, depth: Floats) -> Floats:
        depths = self._retailer.depth.copy()
        depths[self._items] = depth
        return depths

    def _sales(self, depths: Floats) -> Floats:
        retailer, live, sales = self._retailer, self._live, np.zeros(len(depths))
        demand = retailer.true_demand(live, depths[live]) * retailer.share_kept(depths)[live]
        sales[live] = capped_mean(demand, retailer.stock[live], 1 / retailer.noise_shape)
        return sales


def gains_over_ithax(truth: Truth, plan: pd.DataFrame, event: dict[str, Any]) -> tuple[float, float]:
    """The plan's and the oracle's. Like the plan, the oracle raises no price, leaves the holdout alone, and gives a
    style one depth.
    """
    item, names = pd.factorize(plan["style_id"].fillna("product " + plan["product_id"]))
    first, each = np.unique(item, return_index=True)[1], np.arange(len(names))
    ithax, planned = (_rung(plan[name].iloc[first]) for name in ("ithax_depth", "depth"))
    is_rise = np.outer(plan["full_price"], 1 - LADDER) > plan[["current_price"]].to_numpy() + 0.005
    is_open = ~is_rise[first] & plan["arm"].isin(["optimized", "supply_side"]).to_numpy()[first, None]
    is_open[each, ithax] = True
    value = sum_by(item, (plan["full_price"] * plan["stock_units"]).to_numpy(), len(names))
    discount = np.outer(value, LADDER)
    # It has as much room around the depth target as Ithax or the plan took.
    taken = [discount[each, rung].sum() for rung in (ithax, planned)]
    target = value.sum() * (float(event["stock_depth_target"]) + np.array([-DEPTH_SLACK, DEPTH_SLACK]))
    limits = [Limit(discount, min(target[0], *taken) - 1, max(target[1], *taken) + 1)]
    objective, ladders = event["objective"], np.tile(LADDER, (len(plan), 1))
    # Where products take from each other, each is given its best answer to the rest, several times over.
    answers = [ithax]
    for _ in range(ROUNDS):
        gain = np.where(
            is_open, sum_by(item, truth.gains(objective, LADDER[answers[-1]][item], ladders), len(names)), -np.inf
        )
        answers.append(best_choice(gain, limits if event["keep_stock_depth"] else [], ithax))
    at_plan, at_ithax, *at_answers = (truth.worth(objective, LADDER[rung][item]) for rung in (planned, *answers))
    return at_plan - at_ithax, max(at_answers) - at_ithax


def _rung(depth: pd.Series) -> Ints:
    return np.searchsorted(LADDER, depth - 1e-6)
