"""`objective: recovery`: put an event's items to the season planner, and read their paths back.

Demand here is net of returns: a unit that comes back is refunded, and is on the shelf again.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, Mask, draws
from sellthrough.demand.counts import chance_of_at_least
from sellthrough.demand.forecasts import SEASON_WEEKS, Forecasts
from sellthrough.demand.response.fade import share_faded
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.options import Options
from sellthrough.plan.season.learning import scenarios, split_doubt, worth_of_learning
from sellthrough.plan.season.outlook import Paths
from sellthrough.plan.season.paths import FINE_GRID, GRID, SKETCH_GRID, Season, Stretch, entry_between
from sellthrough.plan.season.pool_shares import season_stock
from sellthrough.plan.season.shelves import Shelves
from sellthrough.plan.season.trading import Trading
from sellthrough.plan.ticket_prices import margins_lost
from sellthrough.rules.definitions import is_too_large_a_step, is_too_small_a_step

CHUNK_ITEMS = 250  # keeps the planner's tables small
SHORTFALL_COST = 20  # full prices per unit short of sell_through_target, so that the target comes before cash
# Demand this many deviations above a size's stock is taken to sell it out. A style is followed to so many times its
# stock's worth of that, however badly its sizes are matched. One in several locations is followed to the end.
SELL_OUT_DEVIATIONS, SELL_OUT_UNITS, MOST_STOCKS = 4, 4, 3
HELD_SHARE = 0.6  # of the weeks to its exit, those for which a cut is taken to be held while its lift fades
LEAST_SAY = 1e-3  # of a location that sells out at any price


class _Cash(NamedTuple):
    """The fields of Season that say what demand is worth, for all items."""

    price: Floats
    reach: Floats
    takings: Floats
    closing: Floats
    left: Floats  # on the grid: the units
    salvage: Floats  # `closing` with no sell-through target


class Recovery:
    """An item's sizes and locations share one path, and keep their own stock and their share of its demand."""

    def __init__(
        self, event: Event, allowed: AllowedPrices, options: Options, forecasts: Forecasts, is_feasible: Mask
    ) -> None:
        self._event, self._options, self._forecasts = event, options, forecasts
        # By product, with a second axis to spread over.
        self._unreturned = 1 - event.column("return_rate")[:, None]
        self._full_price, self._net_price = event.money("full_price")[:, None], event.net(options.price)
        weeks_to_exit = np.fmax(event.column("weeks_to_exit"), 1)[:, None]
        self._weeks_left = np.minimum(weeks_to_exit, SEASON_WEEKS)
        # By option: in its first week, the share of that which lasts, and in a mean week of a cut that is held for
        # a usual part of the season.
        ids = event.products["stock_id"]
        self._fresh, self._lasting = (
            options.plain_demand * self._unreturned,
            forecasts.lasting_share(ids, options.depth),
        )
        self._demand = self._fresh * self._lasting ** share_faded(np.fmax(HELD_SHARE * self._weeks_left, 1))
        # By product and week, and 0 after its exit.
        weeks = np.arange(self._weeks_left.max())
        self._week_factors = forecasts.week_factors(ids, len(weeks)) * (weeks < self._weeks_left)
        # To the planner, the path's last week holds the demand of all those from there to a later exit.
        self._planned_factors = self._week_factors.copy()
        self._planned_factors[:, -1] += (weeks_to_exit - self._weeks_left)[:, 0] * self._week_factors.mean(axis=1)
        is_open_rung, season = (
            is_feasible & ~allowed.is_banned_for_good,
            self._planned_factors.sum(axis=1, keepdims=True),
        )
        own_stock = season_stock(event, options, season * self._unreturned, is_open_rung)
        self.shelves = Shelves.of(event, own_stock, self._weeks_left)
        # By item.
        self._item_weeks = pd.Series(self._weeks_left[:, 0]).groupby(event.item).max().to_numpy()
        self._doubt = split_doubt(
            forecasts.lasting_dispersion,
            float(forecasts.dispersion()),
            self._item_weeks,
            event.total(self._demand[:, Options.STAY]),
        )
        item_lift = (event.total(self._demand) + TINY) / (event.total(self._demand[:, [Options.STAY]]) + TINY)
        response_doubt = forecasts.of_products(ids, "doubt")[event.first_products]
        self._scenarios = scenarios(self._doubt.appeal, response_doubt, item_lift, event.is_sketch)
        self._has_locations = pd.Series(self.shelves.size_run).groupby(event.item).nunique().to_numpy() > 1
        self._whole_season = self._demand * season + TINY
        self._say = self._say_in_demand()
        self._can_move = self._allowed_moves(is_open_rung)
        self._size_share = self._whole_season[:, [Options.ITHAX]]
        self._size_share = self._size_share / event.total(self._size_share)[event.item]
        self._cash = self._cash_on_grid()
        self._charge: Floats = np.zeros(len(event.items))
        self._opens = self._opening_weeks()
        # Both by item and option. The second includes the first.
        self.learning: Floats = np.zeros(self._cash.price.shape)
        if event.terms.may_assume:
            salt = event.seed, event.terms.event_id, int(event.terms.start_day), "learn"
            worth = self._cash.takings[:, -1] * draws(event.items["item_id"], *salt)
            self.learning = worth_of_learning(worth, response_doubt, item_lift)
        self.first_step_values = self._value_first_steps()

    def with_charge(self, per_unit: Floats) -> "Recovery":
        """With each unit that an item has left at exit costing so much."""
        if (per_unit == self._charge).all():
            return self
        charged = copy(self)
        charged._charge = per_unit
        charged.first_step_values = charged._value_first_steps()
        return charged

    def _value_first_steps(self) -> Floats:
        values = self.learning - self._first_change_costs()
        for items, season in self._seasons():
            for chance, factor in zip(*self._scenarios, strict=True):
                values[items] += (
                    chance * replace(season, demand=season.demand * factor[items, None]).first_step_values()
                )
        return values

    def _first_change_costs(self) -> Floats:
        is_change = self._options.price != self._options.price[:, [Options.STAY]]
        return self._event.total(is_change * (self._event.terms.change_cost or 0.0))

    def _say_in_demand(self) -> Floats:
        """By product, its weight in the item's response to price, which is the planner's for all of them.

        Locations respond differently, and one that sells out whatever the price gains nothing from its response.
        """
        event, say, stock = self._event, np.ones(self._unreturned.shape), self.shelves.whole_stock
        if (is_local := self._has_locations[event.item]).any():
            part, dispersion = self.shelves.part_of_pool[is_local], self._doubt.dispersion[event.item[is_local], None]
            is_gone = chance_of_at_least(stock[is_local] / part, self._whole_season[is_local] / part, dispersion)
            say[is_local] = 1 + LEAST_SAY - is_gone[:, : Options.STAY].mean(axis=1, keepdims=True)
        usual = self._whole_season[:, [Options.ITHAX]]
        return say * (event.total(usual) / event.total(usual * say))[event.item]

    def _allowed_moves(self, is_open_rung: Mask) -> Mask:
        """By item, option held and option moved to. A move goes deeper, by a step that the rules allow."""
        event, price, depth = self._event, self._options.price, self._options.depth
        is_open = np.zeros((len(is_open_rung), price.shape[1]), dtype=bool)
        is_open[:, Options.LADDER] = is_open_rung
        full_price = event.column("full_price")[:, None]
        step = 1 if event.terms.max_depth_step is None else event.terms.max_depth_step
        is_barred = []
        for held in range(price.shape[1]):
            move = price[:, [held]], price, full_price, event.coin[:, None]
            is_off = is_too_large_a_step(step, *move) | is_too_small_a_step(event.terms.min_depth_step or 0, *move)
            is_barred.append(event.any((depth <= depth[:, [held]]) | is_off))
        can_move = is_open[:, None, :] & ~np.stack(is_barred, axis=1)
        can_move[:, Options.FULL_PRICE] = False  # no path starts there
        return can_move

    def _opening_weeks(self) -> Floats:
        """By item and option. A path waits out another event, a review, and a promotion that would take its margin."""
        event, options = self._event, self._options
        reviewed = (event.column("review_day") - event.terms.start_day) // 7 + 1
        wait = pd.Series(np.fmax(event.checkout.weeks_lent, reviewed)).groupby(event.item).max().to_numpy()
        opens = wait[:, None] * np.ones(options.price.shape[1])
        for is_lost, week_after in margins_lost(event, options.depth, options.price):
            opens = np.maximum(opens, week_after * event.any(is_lost))
        return opens

    def _cash_on_grid(self) -> _Cash:
        event, stock, part_of_pool = self._event, self.shelves.whole_stock, self.shelves.part_of_pool
        full_price, target = self._full_price, event.terms.sell_through_target
        size_share, dispersion = self._size_share, self._doubt.dispersion[event.item, None]

        # The grid ends where the stock is as good as gone, or where no path gets any further.
        pool = stock / part_of_pool
        enough = pool + SELL_OUT_DEVIATIONS * (np.sqrt(pool + dispersion * pool**2) + dispersion * pool)
        enough = (enough + SELL_OUT_UNITS) * part_of_pool
        sold_out = pd.Series((enough / size_share)[:, 0]).groupby(event.item).max().to_numpy()
        sold_out = np.minimum(sold_out, np.where(self._has_locations, np.inf, MOST_STOCKS * event.total(enough)[:, 0]))
        season = self._whole_season
        for week in self._checkout_weeks:
            boost, _ = event.checkout.effect(week, self._options.price)
            season = season + self._demand * self._planned_factors[:, [week]] * (boost - 1)
        most = (event.total(season * self._say) * self._scenarios.factors).max(axis=(0, 2))
        reach = np.minimum(most, sold_out) + 1e-6

        # By product and point of the grid.
        sold = self.shelves.sold(size_share * reach[event.item, None] * self._grid, dispersion, stock)
        mean_full_price = event.total(full_price * size_share)
        closing = salvage = event.total((stock - sold) * event.money("salvage_value")[:, None])
        if target:
            closing = salvage - SHORTFALL_COST * mean_full_price * np.maximum(event.total(target * stock - sold), 0)
        earned = self._net_price - self._options.loss_per_unit / self._unreturned
        price = event.total(earned * size_share) / mean_full_price
        return _Cash(price, reach, event.total(sold * full_price), closing, event.total(stock - sold), salvage)

    @property
    def _grid(self) -> Floats:
        return FINE_GRID if self._event.terms.sell_through_target else SKETCH_GRID if self._event.is_sketch else GRID

    @property
    def _checkout_weeks(self) -> list[int]:
        return [week for week in self._event.checkout.weeks if week < self._week_factors.shape[1]]

    def _seasons(self) -> Iterator[tuple[Ints, Season]]:
        """Items with like exit dates go together, so that none is planned far past its own."""
        event, terms, cash = self._event, self._event.terms, self._cash
        has_deliveries = event.any(self.shelves.stock[:, 0] < self.shelves.stock[:, -1])
        chunk = np.argsort(np.lexsort((self._item_weeks, has_deliveries))) // CHUNK_ITEMS
        hold, chunk_of_product = int(terms.min_weeks_between_changes or 1), chunk[event.item]
        is_changed = np.abs(self._options.price - event.column("current_price")[:, None]) > event.coin[:, None] / 2
        is_waiting = ~event.any(is_changed | (event.column("weeks_since_change") + terms.weeks < hold)[:, None])
        change_cost = np.bincount(event.item) * (terms.change_cost or 0.0)
        for number in range(chunk.max(initial=-1) + 1):
            items, products = np.flatnonzero(chunk == number), np.flatnonzero(chunk_of_product == number)
            products = products[np.argsort(event.item[products], kind="stable")]
            demand, (first, *later) = self._weeks_of(items, products)
            closing = cash.closing[items] - self._charge[items, None] * cash.left[items]
            tables = demand, first.price, cash.reach[items], first.takings, closing, self._can_move[items]
            holds = (max(terms.weeks, hold), hold, is_waiting[items], terms.weeks)
            yield items, Season(*tables, *holds, later, change_cost[items], self._opens[items])

    def _weeks_of(self, items: Ints, products: Ints) -> tuple[Floats, list[Stretch]]:
        """By item, week and option its demand; and the stretches between its promotions and deliveries."""
        event, weeks = self._event, int(self._item_weeks[items].max())
        item, size_share, price = event.item[products], self._size_share[products], self._options.price[products]
        full_price, starts = self._full_price[products], np.searchsorted(event.item[products], items)

        def total(by_product: Floats) -> Floats:
            return np.add.reduceat(by_product, starts)

        weighted = self._demand[products] * self._say[products]
        demand, given_away = self._planned_factors[products, :weeks, None] * weighted[:, None, :], {}
        for week in (week for week in self._checkout_weeks if week < weeks):
            boost, paid = event.checkout.effect(week, price, products)
            demand[:, week] *= boost
            lost = self._net_price[products] * (1 - paid) * size_share
            given_away[week] = total(lost) / total(full_price * size_share)

        shelves, takings = self.shelves.among(products), {0: self._cash.takings[items]}
        if len(deliveries := shelves.delivery_weeks()):
            offered = size_share * self._cash.reach[item, None] * self._grid
            for week in (0, *deliveries):
                sold = shelves.sold(offered, self._doubt.dispersion[item, None], shelves.stock_in([week]))
                takings[week] = total(sold * full_price)

        stretches, now = [], takings[0]
        for week in sorted({*takings, *given_away, *(week + 1 for week in given_away)} - {weeks}):
            entry = entry_between(now, takings[week]) if week and week in takings else None
            now = takings.get(week, now)
            stretches.append(Stretch(week, self._cash.price[items] - given_away.get(week, 0), now, entry))
        return total(demand), stretches

    def follow(self, first: Ints, is_final: bool = True) -> Paths:
        """From each item's first option, the path that is best if demand is as forecast.

        One that is not final is a step of a search, and lacks its range and the cash of the other options.
        """
        path = np.zeros((len(first), self._week_factors.shape[1]), dtype=int)  # by item and week, the option
        option_cash = -self._first_change_costs()
        for items, season in self._seasons():
            path[items, : season.weeks] = season.path(first[items])
            if is_final:
                has_target = self._event.terms.sell_through_target or self._charge.any()
                for_cash = replace(season, closing=self._cash.salvage[items]) if has_target else season
                option_cash[items] += for_cash.first_step_values()
        tables = self._fresh, self._lasting, self._week_factors, self._weeks_left
        trading = Trading(self._event, self._options, self._forecasts, self.shelves, *tables)
        return trading.along(path, option_cash, has_range=is_final)
