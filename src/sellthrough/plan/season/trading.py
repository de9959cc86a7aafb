"""Sell each product along a given path of prices, week by week."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sellthrough.common.arrays import TINY, Floats, Ints, Mask
from sellthrough.demand.forecasts import Forecasts
from sellthrough.demand.response.fade import faded_along
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.options import Options
from sellthrough.plan.season.outlook import Paths, Totals
from sellthrough.plan.season.shelves import Shelves

# How far a whole shop's demand over a season strays from its forecast, as a standard deviation of the log. Assumed.
LEVEL_DEVIATION = 0.15
RANGE_DEVIATIONS = 1.2816  # either side, for four seasons in five


class _Weeks(NamedTuple):
    """By product and week."""

    price: Floats
    paid: Floats
    demand: Floats
    kept: Floats  # the units sold and not returned
    left: Floats


@dataclass(frozen=True)
class Trading:
    """Tables are by product first. Demand is net of returns."""

    event: Event
    options: Options
    forecasts: Forecasts
    shelves: Shelves
    fresh: Floats  # by option: the demand in its first week
    lasting: Floats  # and the share of that which does not fade
    week_factors: Floats
    weeks_left: Floats

    def along(self, path: Ints, option_cash: Floats, has_range: bool) -> Paths:
        """`path` is by item and week, the option."""
        event, option = self.event, path[self.event.item]
        plan, idle = self._trade(option), self._trade(np.full(option.shape, Options.STAY))
        unreturned = 1 - event.column("return_rate")[:, None]
        columns = {
            "week_of_event": np.broadcast_to(np.arange(path.shape[1]), option.shape),
            "depth": np.take_along_axis(self.options.depth, option, axis=1),
            "price": plan.price,
            "price_paid": plan.paid,
            "expected_units": plan.kept / unreturned,
            "stock_left": plan.left,
            "expected_cash": self._cash(plan),
            "is_last_week": self._is_last_week,
            "idle_price": idle.price,
            "idle_price_paid": idle.paid,
            "idle_units": idle.kept / unreturned,
            "idle_stock_left": idle.left,
        }
        totals = {"plan": self._totals(plan), "idle": self._totals(idle)}
        paths = Paths(columns, self._is_shown, plan.kept, totals, option_cash)
        return self._with_range(paths, plan, idle) if has_range else paths

    def _with_range(self, paths: Paths, plan: _Weeks, idle: _Weeks) -> Paths:
        """All products share the doubt about the shop's level and about the response to the cuts that are to come."""
        demand, idle_demand = (weeks.demand.sum(axis=1) + TINY for weeks in (plan, idle))
        doubt = np.nan_to_num(self.forecasts.of_products(self.event.products["stock_id"], "doubt"))
        shared = np.hypot(LEVEL_DEVIATION, doubt * np.log(demand / idle_demand))
        ends = {
            name: self._totals(self._sell(plan.price, plan.paid, plan.demand * np.exp(side * shared)[:, None]))
            for name, side in (("weak", -RANGE_DEVIATIONS), ("strong", RANGE_DEVIATIONS))
        }
        own = np.log1p(self.forecasts.dispersion(self.weeks_left[:, 0]) + 1 / np.maximum(demand, 1))
        return replace(paths, totals=paths.totals | ends, own_variance=own / shared**2)

    def _trade(self, option: Ints) -> _Weeks:
        price, fresh, lasting = (
            np.take_along_axis(table, option, axis=1) for table in (self.options.price, self.fresh, self.lasting)
        )
        demand, paid = fresh * faded_along(lasting) * self.week_factors, price.copy()
        for week in (week for week in self.event.checkout.weeks if week < option.shape[1]):
            boost, share = self.event.checkout.effect(week, price[:, [week]])
            demand[:, week] *= boost[:, 0]
            paid[:, week] *= share[:, 0]
        return self._sell(price, paid, demand)

    def _sell(self, price: Floats, paid: Floats, demand: Floats) -> _Weeks:
        offered = np.pad(np.cumsum(demand, axis=1), ((0, 0), (1, 0)))
        weeks = np.clip(np.arange(offered.shape[1], dtype=float), 1, self.weeks_left)
        sold = self.shelves.sold_by_week(offered, np.asarray(self.forecasts.dispersion(weeks)), self.weeks_left)
        left = self.shelves.stock_in(np.arange(demand.shape[1])) - sold[:, 1:]
        return _Weeks(price, paid, demand, np.diff(sold, axis=1), left)

    def _cash(self, weeks: _Weeks) -> Floats:
        salvage = self._is_last_week * weeks.left * self.event.money("salvage_value")[:, None]
        is_change = np.diff(weeks.price, prepend=self.options.price[:, [Options.STAY]]) != 0
        return weeks.kept * self.event.net(weeks.paid) + salvage - is_change * (self.event.terms.change_cost or 0.0)

    def _totals(self, weeks: _Weeks) -> Totals:
        """NaN for a product with no exit date."""
        tables = weeks.kept, weeks.kept * self.event.net(weeks.paid), weeks.left * self._is_last_week, self._cash(weeks)
        is_shown = self._is_shown
        return Totals(*(np.where(is_shown[:, 0], (table * is_shown).sum(axis=1), np.nan) for table in tables))

    @property
    def _is_last_week(self) -> Mask:
        return np.arange(self.week_factors.shape[1]) == self.weeks_left - 1

    @property
    def _is_shown(self) -> Mask:
        has_exit = ~np.isnan(self.event.column("weeks_to_exit"))[:, None]
        return (np.arange(self.week_factors.shape[1]) < self.weeks_left) & has_exit
