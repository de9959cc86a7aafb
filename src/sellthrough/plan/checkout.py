"""What stands between an event's prices and what customers pay: the shop's offers, and our other events' prices."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, Mask, floats
from sellthrough.demand.forecasts import SEASON_WEEKS, Forecasts
from sellthrough.demand.promotions import checkout_depth


class Checkout:
    """Weeks count from the event's start. `promotions` is sellthrough__promotions."""

    def __init__(
        self, products: pd.DataFrame, promotions: pd.DataFrame, start_day: int, forecasts: Forecasts | None
    ) -> None:
        self._products, self._start_day, self._forecasts = products, start_day, forecasts
        self._full_price = floats(products[["full_price"]])
        self._offers = [offer for offer in promotions.itertuples() if offer.end_day >= start_day]
        days = floats(products.reindex(columns=["exit_day", "lent_from_day", "lent_to_day", "lent_price"]))
        self._exit_day, lent_from_day, self._lent_to, self._lent_price = days.T
        # By product. Another event's price counts for the weeks in the middle of which it holds.
        self._lent_from = np.ceil((lent_from_day - start_day - 3) / 7)
        self.weeks_lent = np.nan_to_num((self._lent_to - start_day) // 7 + 1)

    @cached_property
    def weeks(self) -> list[int]:
        """Those in which any customer pays less than the event's price."""
        offered = {week for week in range(SEASON_WEEKS) for offer in self._offers if self._days(offer, week)}
        return sorted(offered | set(range(int(min(self.weeks_lent.max(initial=0), SEASON_WEEKS)))))

    def effect(self, week: int, price: Floats, products: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """By product and price: the week's demand as a multiple of that price's, and the share of it that is paid."""
        assert self._forecasts is not None
        forecasts, curves, full_price = self._forecasts, self._curves[products], self._full_price[products]

        def demand(depth: Floats) -> Floats:
            return forecasts.demand_on(curves, np.clip(np.nan_to_num(depth), 0, 1)) + TINY

        is_lent = (self._lent_from <= week) & (self._start_day + 7 * week + 3 <= self._lent_to)
        own = 1 - price / full_price
        shelf = 1 - np.fmin(price, np.where(is_lent, self._lent_price, np.nan)[products, None]) / full_price
        at_shelf = demand(shelf)
        units, takings = np.ones(price.shape), 1 - shelf
        for offer in self._offers:
            if self._days(offer, week):
                paid = checkout_depth(shelf, offer.depth, offer.on_markdowns)
                gain = offer.traffic * (demand(paid) / at_shelf) ** offer.strength
                days = (self._days(offer, week, self._exit_day) * self._covers(offer))[products, None] / 7
                units, takings = units + days * (gain - 1), takings + days * (gain * (1 - paid) - (1 - shelf))
        return units * at_shelf / demand(own), takings / units / np.maximum(1 - own, TINY)

    def stacking(self, weeks: float) -> Iterator[tuple[Floats, int]]:
        """Each offer that comes on top of a price which holds for so many weeks: by product the share that it takes
        off, and the first week after it.
        """
        for offer in self._offers:
            if offer.on_markdowns == "stacks" and offer.start_day < self._start_day + 7 * weeks:
                is_there = self._covers(offer) & ~(self._exit_day < offer.start_day)
                yield offer.depth * is_there, (offer.end_day - self._start_day) // 7 + 1

    @cached_property
    def _curves(self) -> Floats:
        assert self._forecasts is not None
        return self._forecasts.curves(self._products["stock_id"])

    @cached_property
    def _groups(self) -> tuple[Ints, pd.Index]:
        return pd.factorize(self._products["product_group"])

    def _covers(self, offer: Any) -> Mask:
        group, names = self._groups
        return np.asarray((names == offer.product_group) | pd.isna(offer.product_group))[group]

    def _days(self, offer: Any, week: int, exit_day: Floats | float = np.nan) -> Floats:
        first = self._start_day + 7 * week
        return np.maximum(np.fmin(min(offer.end_day, first + 6), exit_day) - max(offer.start_day, first) + 1, 0)
