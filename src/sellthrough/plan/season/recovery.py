"""`objective: recovery`: put an event's items to the season planner, and read their paths back."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, Mask
from sellthrough.common.frames import nest
from sellthrough.demand.forecasts import SEASON_WEEKS, Forecasts
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.options import Options
from sellthrough.plan.season.paths import FINE_GRID, GRID, Season
from sellthrough.rules.definitions import is_too_large_a_step

CHUNK_ITEMS = 400  # keeps the planner's tables small
SHORTFALL_COST = 20  # full prices per unit short of sell_through_target, so that the target comes before cash
# Mean demand of (base + per dispersion) x stock + units is taken to sell the stock out, however noisy demand is.
SELL_OUT_BASE, SELL_OUT_PER_DISPERSION, SELL_OUT_UNITS = 3, 8, 10
PATH_TYPES = {"week_of_event": "integer"} | dict.fromkeys(
    ("depth", "price", "expected_units", "stock_left", "expected_cash"), "double"
)


class _Cash(NamedTuple):
    """The fields of Season that say what demand is worth, for all items."""

    price: Floats
    reach: Floats
    takings: Floats
    closing: Floats


class Recovery:
    """A style's sizes share one path, and keep their own stock and their share of its demand."""

    def __init__(
        self, event: Event, allowed: AllowedPrices, options: Options, forecasts: Forecasts, is_feasible: Mask
    ) -> None:
        self._event, self._options, self._forecasts = event, options, forecasts
        # By product, with a second axis to spread over.
        self._stock = event.column("stock_units")[:, None]
        self._unreturned = 1 - event.column("return_rate")[:, None]
        self._weeks_left = np.clip(np.nan_to_num(event.column("weeks_to_exit")), 1, SEASON_WEEKS)[:, None]
        # By product and week, and 0 after its exit.
        weeks = np.arange(self._weeks_left.max())
        self._week_factors = forecasts.week_factors(event.products["product_id"], len(weeks)) * (
            weeks < self._weeks_left
        )
        self._can_move = self._allowed_moves(is_feasible & ~allowed.is_banned_for_good)
        self._cash = self._cash_on_grid()
        self.first_step_values = np.zeros(self._cash.price.shape)  # by item and option
        for items, season in self._seasons():
            self.first_step_values[items] = season.first_step_values()

    def _allowed_moves(self, is_open_rung: Mask) -> Mask:
        """By item, option held and option moved to. A move goes deeper, by no more than max_depth_step."""
        event, price, depth = self._event, self._options.price, self._options.depth
        is_open = np.zeros((len(is_open_rung), price.shape[1]), dtype=bool)
        is_open[:, Options.LADDER] = is_open_rung
        full_price = event.column("full_price")[:, None]
        step = 1 if event.terms.max_depth_step is None else event.terms.max_depth_step
        is_barred = []
        for held in range(price.shape[1]):
            is_too_far = is_too_large_a_step(step, price[:, [held]], price, full_price, event.coin)
            is_barred.append(event.any((depth <= depth[:, [held]]) | is_too_far))
        return is_open[:, None, :] & ~np.stack(is_barred, axis=1)

    def _cash_on_grid(self) -> _Cash:
        event, demand, stock = self._event, self._options.demand, self._stock
        full_price, target = event.column("full_price")[:, None], event.terms.sell_through_target
        season_factor = self._week_factors.sum(axis=1, keepdims=True)
        at_ithax = demand[:, [Options.ITHAX]] * season_factor + TINY
        size_share = at_ithax / event.total(at_ithax)[event.item]

        # The grid ends where the stock is as good as gone, or where no path gets any further.
        stocks_to_sell_out = SELL_OUT_BASE + SELL_OUT_PER_DISPERSION * self._forecasts.dispersion()
        sold_out = stocks_to_sell_out * event.total(stock)[:, 0] + SELL_OUT_UNITS
        reach = np.minimum(event.total(demand * season_factor).max(axis=1), sold_out) + 1e-6

        # By product and point of the grid.
        demand_met = size_share * reach[event.item, None] * (FINE_GRID if target else GRID)
        sold = self._forecasts.sales(demand_met, stock, self._weeks_left)
        mean_full_price = event.total(full_price * size_share)
        closing = event.total((stock - sold) * event.column("salvage_value")[:, None])
        if target:
            closing -= SHORTFALL_COST * mean_full_price * np.maximum(event.total(target * stock - sold), 0)
        earned = self._options.net_price - self._options.loss_per_unit / self._unreturned
        price = event.total(earned * size_share) / mean_full_price
        return _Cash(price, reach, event.total(sold * full_price * self._unreturned), closing)

    def _seasons(self) -> Iterator[tuple[Ints, Season]]:
        """Items with like exit dates go together, so that none is planned far past its own."""
        event, terms = self._event, self._event.terms
        weeks_left = pd.Series(self._weeks_left[:, 0]).groupby(event.item).max().to_numpy()
        chunk = np.argsort(np.argsort(weeks_left, kind="stable")) // CHUNK_ITEMS
        hold = int(terms.min_weeks_between_changes or 1)
        for number in range(chunk.max(initial=-1) + 1):
            items, products = np.flatnonzero(chunk == number), np.flatnonzero(chunk[event.item] == number)
            weeks = int(weeks_left[items].max())
            # By product, week and option, and then summed by item.
            by_product = self._week_factors[products, :weeks, None] * self._options.demand[products, None, :]
            demand = np.zeros((len(items), *by_product.shape[1:]))
            np.add.at(demand, np.searchsorted(items, event.item[products]), by_product)
            price, reach, takings, closing = (table[items] for table in self._cash)
            first_hold = max(terms.weeks, hold)
            yield items, Season(demand, price, reach, takings, closing, self._can_move[items], first_hold, hold)

    def paths(self, first: Ints) -> pd.arrays.ArrowExtensionArray:
        """By product, the list of its weeks up to its exit date, given each item's first option."""
        event, options = self._event, self._options
        path = np.zeros((len(first), self._week_factors.shape[1]), dtype=int)  # by item and week, the option
        for items, season in self._seasons():
            path[items, : season.weeks] = season.path(first[items])

        def along(by_option: Floats) -> Floats:
            return np.take_along_axis(by_option, path[event.item], axis=1)

        # All by product and week.
        demand_met = np.cumsum(along(options.demand) * self._week_factors, axis=1)
        sold_so_far = self._forecasts.sales(demand_met, self._stock, np.arange(1.0, path.shape[1] + 1))
        units, left = np.diff(sold_so_far, axis=1, prepend=0), self._stock - sold_so_far
        week = np.broadcast_to(np.arange(path.shape[1]), units.shape)
        salvage = (week == self._weeks_left - 1) * left * event.column("salvage_value")[:, None]
        is_shown = (week < self._weeks_left) & ~np.isnan(event.column("weeks_to_exit"))[:, None]
        columns = {
            "week_of_event": week,
            "depth": along(options.depth),
            "price": along(options.price),
            "expected_units": units,
            "stock_left": left,
            "expected_cash": units * along(options.net_price) * self._unreturned + salvage,
        }
        weeks = pd.DataFrame({name: table[is_shown] for name, table in columns.items()})
        return nest(weeks, is_shown.sum(axis=1), PATH_TYPES)
