"""From a season's demand to its sales, given the stock of each size and what is still to be delivered."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, sum_by
from sellthrough.demand.counts import capped_mean, chance_of_at_least
from sellthrough.plan.event import Event
from sellthrough.plan.season import size_runs

BISECTIONS = 24


@dataclass(frozen=True)
class Shelves:
    """Tables are by product first. Demand is summed from the start of the season."""

    stock: Floats  # by week, all that has come by then. The last column holds from there on
    part_of_pool: Floats  # chance evens out over a pool, so a location sells as its part of the whole pool would
    size_run: Ints

    @classmethod
    def of(cls, event: Event, own_stock: Floats, weeks_left: Floats) -> "Shelves":
        """`own_stock` is a product's, or its share of its pool's. It gets the same share of the pool's deliveries."""
        part, arrivals = np.clip(own_stock / np.maximum(event.pools.stock, TINY), TINY, 1)[:, None], event.arrivals
        arrived = np.cumsum(arrivals * (np.arange(arrivals.shape[1]) < weeks_left), axis=1)
        counted = arrivals[:, : event.terms.weeks].sum(axis=1, keepdims=True)  # in the pools' stock already
        size_run = pd.factorize(event.products["size_run_id"])[0]
        return cls(own_stock[:, None] + part * (arrived - counted), part, size_run)

    @property
    def whole_stock(self) -> Floats:
        return self.stock[:, -1:]

    def stock_in(self, weeks: Ints | list[int]) -> Floats:
        return self.stock[:, np.minimum(weeks, self.stock.shape[1] - 1)]

    def delivery_weeks(self) -> Ints:
        return np.flatnonzero(np.diff(self.stock).any(axis=0)) + 1

    def among(self, products: Ints) -> "Shelves":
        return Shelves(self.stock[products], self.part_of_pool[products], pd.factorize(self.size_run[products])[0])

    def sold(self, offered: Floats, dispersion: Floats, stock: Floats) -> Floats:
        """By product and point, the expected sales from one stock. `offered` rises from 0."""
        return self._capped(self._with_broken_runs(offered, dispersion, stock), dispersion, stock)

    def sold_by_week(self, offered: Floats, dispersion: Floats, weeks_left: Floats) -> Floats:
        """The same up to the start of each week, with the deliveries. Who finds the shelf empty does not come back."""
        weeks = np.arange(offered.shape[1])
        stock = self.stock_in(np.maximum(weeks - 1, 0)) if self.stock.shape[1] > 1 else self.stock
        # Nothing sells after a product's exit, so those weeks are not worked out.
        met = self._with_broken_runs(offered, dispersion, stock) * (weeks <= weeks_left)
        for week in self.delivery_weeks():
            at = np.flatnonzero(stock[:, week + 1] > stock[:, week])
            lost = self.among(at)._lost(met[at][:, [week]], dispersion[at][:, [week]], week)
            met[at, week + 1 :] = np.maximum(met[at, week + 1 :] - lost, 0)
        return np.maximum.accumulate(self._capped(met, dispersion, stock), axis=1)

    def _lost(self, met: Floats, dispersion: Floats, week: int) -> Floats:
        """The demand before a delivery, less that which would have sold as much had the delivery been there."""
        sold = self._capped(met, dispersion, self.stock_in([week - 1]))
        low, high = sold, met
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            is_short = self._capped(middle, dispersion, self.stock_in([week])) < sold
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        return met - high

    def _capped(self, demand: Floats, dispersion: Floats, stock: Floats) -> Floats:
        return self.part_of_pool * capped_mean(demand / self.part_of_pool, stock / self.part_of_pool, dispersion)

    def _with_broken_runs(self, offered: Floats, dispersion: Floats, stock: Floats) -> Floats:
        """The demand that is met, of what today's sizes would be offered."""
        run, sizes = self.size_run, np.bincount(self.size_run)
        has_sizes, is_size = sizes > 1, sizes[run] > 1
        if not is_size.any():
            return offered
        is_left, part = np.ones(offered.shape), self.part_of_pool[is_size]
        is_left[is_size] -= chance_of_at_least(stock[is_size] / part, offered[is_size] / part, dispersion[is_size])
        whole, share_met = sum_by(run, offered, len(sizes))[has_sizes], np.ones((len(sizes), offered.shape[1]))
        sizes_left = (sum_by(run, is_left, len(sizes)) / sizes[:, None])[has_sizes]
        share_met[has_sizes] = size_runs.demand_met(whole, sizes_left) / np.maximum(whole, TINY)
        return offered * share_met[run]
