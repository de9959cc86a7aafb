"""`objective: recovery`: put an event's items to the season planner, and read their paths back."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, Mask
from sellthrough.demand.forecaster import Forecaster
from sellthrough.plan.allowed_prices import Menu
from sellthrough.plan.event import Event
from sellthrough.plan.price_rules import LASTING_RULES, is_too_large_a_step
from sellthrough.plan.pricing.options import Options
from sellthrough.plan.season.paths import FINE_GRID, GRID, Season

MAX_WEEKS = 52
CHUNK_ITEMS = 400  # keeps the planner's tables small
SHORTFALL_COST = 20  # full prices per unit short of sell_through_target, so that the target comes before cash


class Recovery:
    """A style's sizes share one path, and keep their own stock and their share of its demand."""

    def __init__(self, event: Event, menu: Menu, options: Options, forecaster: Forecaster, is_reliable: Mask) -> None:
        self._event, self._options, self._forecaster = event, options, forecaster
        self._stock = event.column("stock_units")[:, None]
        self._kept = 1 - event.column("return_rate")[:, None]
        self._weeks_left = np.clip(np.nan_to_num(event.column("weeks_to_exit")), 1, MAX_WEEKS)
        weeks = np.arange(self._weeks_left.max())
        self._drift = forecaster.drift(event.products["product_id"], event.terms.lead_weeks, len(weeks))
        self._drift *= weeks < self._weeks_left[:, None]
        self._can_move = self._moves(menu, is_reliable)
        self._describe()
        self.first_step_values = np.zeros(self._price.shape)
        for items, season in self._seasons():
            self.first_step_values[items] = season.first_step_values()

    def _moves(self, menu: Menu, is_reliable: Mask) -> Mask:
        event, price, depth = self._event, self._options.price, self._options.depth
        is_open = np.zeros((len(is_reliable), price.shape[1]), dtype=bool)
        is_banned = np.logical_or.reduce([ban for rule, ban in menu.bans.items() if rule in LASTING_RULES])
        is_open[:, Options.LADDER] = is_reliable & ~is_banned
        full_price = event.column("full_price")[:, None]
        is_barred = [
            event.any((depth <= depth[:, [at]]) | is_too_large_a_step(event, price[:, [at]], price, full_price))
            for at in range(price.shape[1])
        ]
        return is_open[:, None, :] & ~np.stack(is_barred, axis=1)

    def _describe(self) -> None:
        event, demand, stock = self._event, self._options.demand, self._stock
        full_price, span = event.column("full_price")[:, None], self._drift.sum(axis=1, keepdims=True)
        usual = demand[:, [Options.ITHAX]] * span + 1e-9
        share = usual / event.total(usual)[event.item]
        # Past this the stock is as good as gone, or no path gets there.
        sold_out = (3 + 8 * self._forecaster.dispersion()) * event.total(stock)[:, 0] + 10
        self._reach = np.minimum(event.total(demand * span).max(axis=1), sold_out) + 1e-6
        target = event.terms.sell_through_target
        met = share * self._reach[event.item, None] * (FINE_GRID if target else GRID)
        sold = self._forecaster.sales(met, stock, self._weeks_left[:, None])
        self._price = event.total(self._options.net_price * share) / event.total(full_price * share)
        self._takings = event.total(sold * full_price * self._kept)
        self._closing = event.total((stock - sold) * event.column("salvage_value")[:, None])
        if target:
            short = np.maximum(event.total(target * stock - sold), 0)
            self._closing -= SHORTFALL_COST * event.total(full_price * share) * short

    def _seasons(self) -> Iterator[tuple[Ints, Season]]:
        """Items with like exit dates go together, so that none is planned far past its own."""
        event, terms = self._event, self._event.terms
        weeks_left = pd.Series(self._weeks_left).groupby(event.item).max().to_numpy()
        chunk = np.argsort(np.argsort(weeks_left, kind="stable")) // CHUNK_ITEMS
        hold = int(terms.min_weeks_between_changes or 1)
        for number in range(chunk.max(initial=-1) + 1):
            items, products = np.flatnonzero(chunk == number), np.flatnonzero(chunk[event.item] == number)
            weeks = int(weeks_left[items].max())
            demand = np.zeros((len(items), weeks, self._price.shape[1]))
            by_product = self._drift[products, :weeks, None] * self._options.demand[products, None, :]
            np.add.at(demand, np.searchsorted(items, event.item[products]), by_product)
            tables = (table[items] for table in (self._price, self._reach, self._takings, self._closing))
            price, reach, takings, closing = tables
            yield (
                items,
                Season(demand, price, reach, takings, closing, self._can_move[items], max(terms.weeks, hold), hold),
            )

    def paths(self, first: Ints) -> pd.DataFrame:
        """One row per product with an exit date and week up to it."""
        event, options = self._event, self._options
        path = np.zeros((len(first), self._drift.shape[1]), dtype=int)
        for items, season in self._seasons():
            path[items, : season.weeks] = season.path(first[items])

        def along(table: Floats) -> Floats:
            return np.take_along_axis(table, path[event.item], axis=1)

        met = np.cumsum(along(options.demand) * self._drift, axis=1)
        sold = self._forecaster.sales(met, self._stock, np.arange(1.0, path.shape[1] + 1))
        units, left = np.diff(sold, axis=1, prepend=0), self._stock - sold
        week = np.broadcast_to(np.arange(path.shape[1]), units.shape)
        salvage = (week == self._weeks_left[:, None] - 1) * left * event.column("salvage_value")[:, None]
        is_shown = (week < self._weeks_left[:, None]) & ~np.isnan(event.column("weeks_to_exit"))[:, None]
        columns = {
            "week_of_event": week,
            "depth": along(options.depth),
            "price": along(options.price),
            "expected_units": units,
            "stock_units": left,
            "expected_cash": units * along(options.net_price) * self._kept + salvage,
        }
        ids = event.products["product_id"].repeat(is_shown.sum(axis=1))
        return pd.DataFrame({"product_id": ids, **{name: table[is_shown] for name, table in columns.items()}})
