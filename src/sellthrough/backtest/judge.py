"""What our prices would have made in a past season, if the response to price was such and such.

The response is fitted on the season's own weeks, none of which the planner's model has learnt from. Tables are by
product and week, and hold the shop's other products too, at the shop's prices.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sellthrough.backtest.anchor import demand_at, depth_paid, evenly, real_demand, served, share_paid
from sellthrough.common.arrays import TINY, Floats, floats, sum_by
from sellthrough.demand.response.effects import MARKED_DOWN, share_kept
from sellthrough.demand.response.fade import FRESHNESS
from sellthrough.demand.split import SplitModel

LEVEL_ROUNDS, FEW_UNITS = 4, 10  # a group's week counts as if it had also sold so many units at its usual level
LATER_DEPTHS = np.arange(0, 0.65, 0.1)


class Belief(NamedTuple):
    heights: Floats  # as in Curve
    own: Floats  # by product, the multiple of that log lift
    diversion: float


class Outcome(NamedTuple):
    """By product."""

    gain: Floats  # our cash less the shop's
    to_come: Floats  # the part of it that lies after the end of the sales
    variance: Floats  # from the chance of single sales


class _Side(NamedTuple):
    """The shop's prices, or ours."""

    shelf: Floats  # the depth on the ticket
    depth: Floats  # with promotions
    familiar: Floats
    paid: Floats  # net, in the shop's currency


class Judge:
    def __init__(self, products: pd.DataFrame, weeks: pd.DataFrame, model: SplitModel) -> None:
        """Both are in order of stock_id, and then of week. Where we set no `price`, it is the shop's."""
        self._products, self.response = products, model.response
        week = (weeks["week_number"] - weeks["week_number"].min()).to_numpy()
        self._cells = pd.Index(products["stock_id"]).get_indexer(weeks["stock_id"]), week
        self._size = len(products), week.max() + 1
        self._shape = model.response.curve.shapes(products["product_group"])[:, None]
        self._group = products.groupby(["product_group", "price_zone"], dropna=False).ngroup().to_numpy()
        self._salvage, self._unreturned = floats(products["salvage_value"]), 1 - floats(products["return_rate"])
        self._units, self._available = self._spread(weeks["units"]), self._spread(weeks["available"])
        self._is_open, self.is_replayed = self._spread(np.ones(len(weeks))) > 0, self._spread(weeks["is_replayed"]) > 0
        self.shop, self.ours = self._side(weeks, "actual_price"), self._side(weeks, "price")
        self._change_costs_saved = self._change_costs(self.shop) - self._change_costs(self.ours)

        last = weeks.assign(column=week).drop_duplicates("stock_id", keep="last")
        self._last, self._left = (np.arange(len(last)), last["column"].to_numpy()), floats(last["stock_left"])
        self._pool = pd.factorize(last["holding"])[0]
        self._net_full_price = floats(last["full_price"]) * floats(products["net_share"])
        self._weeks_to_come = np.fmax((floats(products["exit_day"]) - floats(last["first_day"])) // 7, 0)
        takings = (self._spread(weeks["units_kept"]) * self.shop.paid * self.is_replayed).sum(axis=1)
        self.actual_cash = (takings + self._left * self._salvage) * self.is_replayed.any(axis=1)

        own = model.response.correction.factor * model.response.own.of(products.assign(weeks_known_26=1))
        self.likeliest = Belief(model.response.curve.heights, own, model.response.diversion)
        self._expected, self._demand = self._levels(model.dispersion)

    def outcome(self, belief: Belief) -> Outcome:
        lifts = [self._lift(belief, side.depth, side.familiar) for side in (self.shop, self.ours)]
        level, spare = self._expected / lifts[0], np.zeros(self._size[0])
        gain, variance = self._change_costs_saved.copy(), np.zeros(len(spare))
        for week in range(self._size[1]):
            units, paid, available = self._units[:, week], self.ours.paid[:, week], self._available[:, week] + spare
            shop, ours = (
                lift[:, week] * self._share_kept(level[:, week] * (stock > 0), lift[:, week], belief.diversion)
                for lift, stock in zip(lifts, (self._available[:, week], evenly(available, self._pool)), strict=True)
            )
            demand = demand_at(ours / shop, self._demand[:, week], self._expected[:, week])
            sold = served(demand, units, available, self._pool)
            gain += (sold * paid - units * self.shop.paid[:, week]) * self._unreturned
            variance += np.abs(sold - units) * (paid - self._salvage) ** 2
            spare += (units - sold) * self._unreturned
        left, shop_left = evenly(self._left + spare, self._pool), evenly(self._left, self._pool)
        # Our prices never rise. The shop's may, so it can always do what we can.
        depth, level = self.ours.shelf[self._last], level[self._last]
        to_come = self._over_salvage(left, depth, level, belief)
        to_come -= self._over_salvage(shop_left, np.minimum(depth, self.shop.shelf[self._last]), level, belief)
        return Outcome(gain + (left - shop_left) * self._salvage + to_come, to_come, variance)

    def shop_wide_share(self) -> float:
        """Of the variance in the shop's changes of price, the part that all its products had in the same week."""
        stays = self._is_open[:, 1:] & self._is_open[:, :-1]
        changes = np.diff(self.shop.depth, axis=1) * stays
        return float((changes.sum(axis=0) ** 2 / (stays.sum(axis=0) + TINY)).sum() / ((changes**2).sum() + TINY))

    def _spread(self, column: pd.Series | Floats) -> Floats:
        table = np.zeros(self._size)
        table[self._cells] = column
        return table

    def _side(self, weeks: pd.DataFrame, column: str) -> _Side:
        """Customers' coupons take as large a share of our price as they did of the shop's."""
        price, actual = floats(weeks[column]), floats(weeks["actual_price"])
        coupons = np.nan_to_num(floats(weeks["price_paid"]) / (actual * share_paid(actual, weeks)), nan=1)
        shelf = self._spread(np.maximum(1 - price / floats(weeks["full_price"]), 0))
        familiar = np.zeros(self._size)
        for week in range(1, self._size[1]):
            familiar[:, week] = FRESHNESS * familiar[:, week - 1] + (1 - FRESHNESS) * shelf[:, week - 1]
        paid = self._spread(price * share_paid(price, weeks) * coupons) * floats(self._products[["net_share"]])
        return _Side(shelf, self._spread(depth_paid(price, weeks)), familiar, paid)

    def _lift(self, belief: Belief, depth: Floats, familiar: Floats) -> Floats:
        response = replace(self.response, curve=replace(self.response.curve, heights=belief.heights))
        return np.exp(belief.own[:, None] * response.faded(self._shape, depth, familiar))

    def _levels(self, dispersion: float) -> tuple[Floats, Floats]:
        """Expected and real demand at the shop's prices: a product's own rate times its group's week times the lift."""
        lift, has_stock = self._lift(self.likeliest, self.shop.depth, self.shop.familiar), self._available > 0
        demand, expected = self._units, lift
        for _ in range(LEVEL_ROUNDS):
            seen = demand * has_stock
            expected = expected * ((seen.sum(axis=1) + TINY) / ((expected * has_stock).sum(axis=1) + TINY))[:, None]
            expected *= (self._by_group(seen) + FEW_UNITS) / (self._by_group(expected * has_stock) + FEW_UNITS)
            demand = real_demand(self._units, self._available, expected, dispersion)
        return expected * self._is_open, demand * self._is_open

    def _by_group(self, values: Floats) -> Floats:
        return sum_by(self._group, values, self._group.max() + 1)[self._group]

    def _share_kept(self, level: Floats, lift: Floats, diversion: float) -> Floats | float:
        if not diversion:
            return 1.0
        return share_kept((self._by_group(level * lift) + TINY) / (self._by_group(level) + TINY), diversion)

    def _change_costs(self, side: _Side) -> Floats:
        """Of the cuts that go deeper than ever and last, as a mean price moves with every coupon."""
        lasting = np.minimum(side.shelf, np.where(np.roll(self._is_open, -1, 1), np.roll(side.shelf, -1, 1), 1))
        lasting[:, -1] = side.shelf[:, -1]
        eve = np.minimum(self.shop.shelf, self.ours.shelf)[:, :1]
        is_cut = np.diff(np.maximum.accumulate(lasting, axis=1), prepend=eve) > MARKED_DOWN - TINY
        return (is_cut & self.is_replayed).sum(axis=1) * floats(self._products["change_cost"])

    def _over_salvage(self, left: Floats, least_depth: Floats, level: Floats, belief: Belief) -> Floats:
        """What stock will yet make at its best price, where the sales end before its exit."""
        if not self._weeks_to_come.any():
            return np.zeros(len(left))
        depth = np.maximum(least_depth[:, None], LATER_DEPTHS)
        demand = self._lift(belief, depth, depth) * (level * self._weeks_to_come * self._unreturned)[:, None]
        worth = self._net_full_price[:, None] * (1 - depth) - self._salvage[:, None]
        return (np.minimum(demand, left[:, None]) * worth).max(axis=1)
