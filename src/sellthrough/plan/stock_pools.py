"""Locations that draw on one stock. A product that is in no pool has its own stock to itself."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import coo_matrix, csgraph

from sellthrough.common.arrays import TINY, Floats, Ints, floats, sum_by
from sellthrough.demand.forecasts import Forecasts

# The columns that sum up the pool's locations which are not among an event's products, for one week at their own
# prices: the units asked for, and what those would bring in, cost, and fetch if left over.
OUTSIDE = ("outside_demand", "outside_takings", "outside_cost", "outside_salvage")


class StockPools:
    """Tables are by product, and may have a second axis. Demand is summed over the weeks in question."""

    def __init__(self, products: pd.DataFrame, item: Ints, due: Floats) -> None:
        """`due` is what a product, or its pool, gets during the event."""
        pool, self._item = pd.factorize(products["pool_id"])[0], item
        self.is_pooled = pool >= 0
        self._pool = np.where(self.is_pooled, pool, pool.max(initial=-1) + np.cumsum(~self.is_pooled))
        self.stock = np.where(self.is_pooled, floats(products["pool_units"]), floats(products["stock_units"])) + due
        self._outside, takings, cost, salvage = floats(products[list(OUTSIDE)]).T
        self._outside_worth = {"revenue": takings, "recovery": takings - salvage}
        self._outside_profit = takings - cost

    def total(self, values: Floats) -> Floats:
        """By product, the sum over its pool."""
        return _total(self._pool, values)

    def others(self, demand: Floats, weeks: Floats) -> Floats:
        """By product, what the pool's other locations ask for. `weeks` are the week factors, summed."""
        if not self.is_pooled.any():
            return np.zeros(len(demand))
        return np.maximum(self.total(demand) - demand, 0) + self._outside * weeks

    def others_by_option(self, demand: Floats, at_guess: Floats, weeks: Floats) -> Floats:
        """The same by product and option. Locations of its own zone take the option with it, and the rest stay."""
        if not self.is_pooled.any():
            return np.zeros(demand.shape)
        elsewhere = self.total(at_guess) - _total(self._pool_in_zone, at_guess) + self._outside * weeks
        return np.maximum(self.others_in_zone(demand) + elsewhere[:, None], 0)

    def others_in_zone(self, demand: Floats) -> Floats:
        """What the pool's other locations in the product's own zone ask for, at the same option."""
        return np.maximum(_total(self._pool_in_zone, demand) - demand, 0)

    @cached_property
    def _pool_in_zone(self) -> Ints:
        return pd.factorize(self._pool * (self._item.max(initial=0) + 1) + self._item)[0]

    def share(self, demand: Floats, others: Floats) -> Floats:
        """The stock that falls to a product: customers are served as they come."""
        return self._spread(demand) * _part(demand, others)

    def sales(self, forecasts: Forecasts, demand: Floats, others: Floats, weeks: float | Floats) -> Floats:
        return forecasts.sales(demand + others, self._spread(demand), weeks) * _part(demand, others)

    def outside_loss(
        self,
        forecasts: Forecasts,
        objective: str,
        demand: Floats,
        others: Floats,
        factor: Floats,
        weeks: float | Floats,
    ) -> Floats:
        """What a product's sales cost the locations outside the event, which then find the stock gone.

        The tables have a second axis here. `factor` turns a week's demand into theirs.
        """
        if not self._outside.any():
            return np.zeros(demand.shape)
        outside, whole, stock = self._outside[:, None] * factor, demand + others + TINY, self.stock[:, None]
        lost = forecasts.sales(outside, stock, weeks) - forecasts.sales(whole, stock, weeks) * outside / whole
        worth = self._outside_worth.get(objective, self._outside_profit) / (self._outside + TINY)
        return lost * demand / np.maximum(whole - outside, TINY) * worth[:, None]

    def _spread(self, like: Floats) -> Floats:
        return self.stock if like.ndim == 1 else self.stock[:, None]

    @cached_property
    def cluster(self) -> Ints:
        """By item, a number that it shares with the items whose stock it shares."""
        items, pools = self._item.max(initial=-1) + 1, self._pool.max(initial=-1) + 1
        links = coo_matrix((np.ones(len(self._item)), (self._item, items + self._pool)), shape=(items + pools,) * 2)
        return csgraph.connected_components(links, directed=False)[1][:items]

    @cached_property
    def spans_zones(self) -> bool:
        return bool(self.is_pooled.any() and np.bincount(self.cluster).max() > 1)


def _total(code: Ints, values: Floats) -> Floats:
    return sum_by(code, values, code.max(initial=-1) + 1)[code]


def _part(demand: Floats, others: Floats) -> Floats:
    return np.where(others > 0, demand / np.maximum(demand + others, TINY), 1)
