"""Score a week's plan by the simulator's true demand, against the best plan that the same rules allow."""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.retailers import LADDER, items_of
from sellthrough.common.arrays import Floats, Ints, sum_by
from sellthrough.demand.counts import capped_mean
from sellthrough.demo.simulator import Retailer
from sellthrough.plan.pricing.knapsack import Limit, best_choice

DEPTH_SLACK = 0.0005


class Truth:
    """The coming week of a shop in which the plan's products are at given depths, and the rest stay as they are."""

    def __init__(self, retailer: Retailer, plan: pd.DataFrame) -> None:
        self._retailer, self._plan, self._items, self._live = retailer, plan, items_of(plan), retailer.live()

    def units(self, depth: Floats) -> float:
        return float(self._sales(self._whole_shop(depth))[self._items].sum())

    def shop_profit(self, depth: Floats) -> float:
        return float(self._profits(self._whole_shop(depth)).sum())

    def gains(self, objective: str) -> Floats:
        """By product and rung, less what it takes from others, with the rest of the sale at Ithax's depths."""
        retailer, items, usual = self._retailer, self._items, self._whole_shop(self._plan["ithax_depth"].to_numpy())
        kept = retailer.share_kept(usual)[items]
        demand = np.column_stack([retailer.true_demand(items, np.full(len(items), depth)) for depth in LADDER])
        units = capped_mean(demand * kept[:, None], retailer.stock[items, None], 1 / retailer.noise_shape)
        profit = units * (np.outer(retailer.full_price[items], 1 - LADDER) - retailer.unit_cost[items, None])
        if (kept < 1).any():
            profit += np.array([self._others_gain(usual, item) for item in items])
        return units * profit if objective == "profit_x_units" else profit

    def _others_gain(self, usual: Floats, item: int) -> Floats:
        """By rung, against its full price."""
        is_other = np.arange(len(usual)) != item
        profits = [self._profits(np.where(is_other, usual, depth))[is_other].sum() for depth in (0, *LADDER)]
        return np.array(profits[1:]) - profits[0]

    def _whole_shop(self, depth: Floats) -> Floats:
        depths = self._retailer.depth.copy()
        depths[self._items] = depth
        return depths

    def _sales(self, depths: Floats) -> Floats:
        retailer, live, sales = self._retailer, self._live, np.zeros(len(depths))
        demand = retailer.true_demand(live, depths[live]) * retailer.share_kept(depths)[live]
        sales[live] = capped_mean(demand, retailer.stock[live], 1 / retailer.noise_shape)
        return sales

    def _profits(self, depths: Floats) -> Floats:
        return self._sales(depths) * (self._retailer.full_price * (1 - depths) - self._retailer.unit_cost)


def gains_over_ithax(truth: Truth, plan: pd.DataFrame, event: dict[str, Any]) -> tuple[float, float]:
    """The plan's and the oracle's. Like the plan, the oracle raises no price, leaves the holdout alone, and gives a
    style one depth.
    """
    item, names = pd.factorize(plan["style_id"].fillna("product " + plan["product_id"]))
    first, each = np.unique(item, return_index=True)[1], np.arange(len(names))
    ithax, planned = (_rung(plan[name].iloc[first]) for name in ("ithax_depth", "depth"))
    gain = sum_by(item, truth.gains(event["objective"]), len(names))
    is_rise = np.outer(plan["full_price"], 1 - LADDER) > plan[["current_price"]].to_numpy() + 0.005
    is_open = ~is_rise[first] & plan["arm"].isin(["optimized", "supply_side"]).to_numpy()[first, None]
    is_open[each, ithax] = True
    value = sum_by(item, (plan["full_price"] * plan["stock_units"]).to_numpy(), len(names))
    discount = np.outer(value, LADDER)
    # It has as much room around the depth target as Ithax or the plan took.
    taken = [discount[each, rung].sum() for rung in (ithax, planned)]
    target = value.sum() * (float(event["stock_depth_target"]) + np.array([-DEPTH_SLACK, DEPTH_SLACK]))
    limits = [Limit(discount, min(target[0], *taken) - 1, max(target[1], *taken) + 1)]
    best = best_choice(np.where(is_open, gain, -np.inf), limits if event["keep_stock_depth"] else [], ithax)
    at_ithax, at_plan, at_best = (gain[each, rung].sum() for rung in (ithax, planned, best))
    return at_plan - at_ithax, at_best - at_ithax


def _rung(depth: pd.Series) -> Ints:
    return np.searchsorted(LADDER, depth - 1e-6)
