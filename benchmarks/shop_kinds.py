"""Shops unlike the demo's. Each has a trait that misleads a demand model."""

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints
from sellthrough.demo.simulator import COLOURS, GROUPS, Retailer

SIZE_SHARES = {"XS": 0.1, "S": 0.22, "M": 0.32, "L": 0.24, "XL": 0.12}


class Boutique(Retailer):
    """Styles in five sizes, known by their order lines alone: no row where nothing sold, and no past stock.

    A broken size run sells worse and is what gets marked down. Markdowns stay, and deepen.
    """

    SHARE_SOLD_BY_LAST_SIZE = 0.5  # of its demand in a whole run, what a size keeps as the others go

    def _open(self) -> None:
        styles, sizes = len(self.ids), len(SIZE_SHARES)
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(self, name, np.repeat(value, sizes))
        self.ids = np.array([f"{number:06d}" for number in range(styles * sizes)], dtype=object)
        self._style, share = np.repeat(np.arange(styles), sizes), np.tile(list(SIZE_SHARES.values()), styles)
        self._appeal *= share
        self._rate *= share
        self.stock = np.ceil(self.stock * share)

    def _of_style(self, values: Floats) -> Floats:
        """By product, the sum over its style."""
        return np.bincount(self._style, values).astype(float)[self._style]

    def _size_run(self) -> Floats:
        return self._of_style((self.stock > 0).astype(float)) / len(SIZE_SHARES)

    def _level(self, items: Ints, ahead: int) -> Floats:
        least = self.SHARE_SOLD_BY_LAST_SIZE
        return super()._level(items, ahead) * (least + (1 - least) * self._size_run()[items])

    def _merchandise(self, items: Ints) -> None:
        self._mood = self._mood[self._style * len(SIZE_SHARES)]
        cover = self._of_style(self.stock) / (self._of_style(self._rate) + 0.3)
        surplus = np.log((cover + 0.1) / np.maximum(self.exit - self.week, 1))
        worry = np.clip(surplus - 0.5, -2, 2) + 3 * (1 - self._size_run())
        chance = 0.08 / (1 + np.exp(-1.5 * worry)) * (self.week - self.launch > 6) * (self.week > 0)
        styles = self._style[-1] + 1
        is_cut = self._rng.random(styles)[self._style] < chance
        step = self._rng.integers(1, 4, styles)[self._style] / 10
        self.depth = np.minimum(self.depth + step * is_cut, 0.6).round(2)

    def products(self) -> pd.DataFrame:
        products = super().products()
        number = products["product_id"].astype(int)
        size = np.array(list(SIZE_SHARES))[number % len(SIZE_SHARES)]
        price = (products["full_price"] * (1 - self.depth[number])).round(2)
        return products.assign(style_id=(number // len(SIZE_SHARES)).astype(str), size=size, current_price=price)

    def sales(self) -> pd.DataFrame:
        """One line a unit, on some day of its week."""
        weeks = super().sales()
        lines = weeks.loc[weeks.index.repeat(weeks["units_sold"]), ["product_id", "week", "selling_price"]]
        day = pd.to_timedelta(np.random.default_rng(0).integers(0, 7, len(lines)), unit="D")
        return lines.assign(week=lines["week"].to_numpy() + day, units_sold=1).reset_index(drop=True)


class SaleSeasons(Retailer):
    """Most markdowns come in two sales a year, which bring more visitors anyway.

    A style takes part of its extra units from the rest of its group, and sells less just after its markdown.
    """

    PERIOD, SALE_WEEKS, TRAFFIC, DIVERSION = 26, 5, 1.5, 0.4
    DIP, DIP_FADE = 0.4, 0.5  # the loss for each point of discount withdrawn, and what is left of it a week on

    def _open(self) -> None:
        self._last_depth: Floats = np.zeros(len(self.ids))
        self._dip: Floats = np.zeros(len(self.ids))
        self._rivals = self._group

    def _level(self, items: Ints, ahead: int) -> Floats:
        is_sale = (self.week + ahead) % self.PERIOD < self.SALE_WEEKS
        return super()._level(items, ahead) * (self.TRAFFIC if is_sale else 1)

    def _withdrawn(self, items: Ints, depth: Floats) -> Floats:
        return np.maximum(self._last_depth[items] - depth, 0) + self.DIP_FADE * self._dip[items]

    def _usual_demand(self, items: Ints, depth: Floats, ahead: int = 0) -> Floats:
        dip = self.DIP * self.DIP_FADE**ahead * self._withdrawn(items, depth)
        return super()._usual_demand(items, depth, ahead) * (1 - dip)

    def share_kept(self, depth: Floats) -> Floats:
        live, kept = self.live(), np.ones(len(depth))
        level, group = self._level(live, 0), self._rivals[live]
        demand = np.minimum(level * self.true_lift(live, depth[live]), np.maximum(self.stock[live], level))
        extra = np.bincount(group, demand - level)[group] - (demand - level)
        kept[live] = 1 - self.DIVERSION * extra / np.bincount(group, demand)[group]
        return kept

    def _merchandise(self, items: Ints) -> None:
        rng, week_of_sale = self._rng, self.week % self.PERIOD
        self._spell[items] -= 1
        self.depth[items[self._spell[items] <= 0]] = 0
        surplus = np.log(self.stock[items] / (self._rate[items] + 0.3) / (self.exit[items] - self.week))
        score = 0.6 * np.clip(surplus - 0.5, -2, 2) + 0.6 * rng.normal(0, 1, len(items))
        is_sale = week_of_sale < self.SALE_WEEKS
        reach = rng.uniform(0.3, 1, len(GROUPS))[self._group[items]] if week_of_sale == 0 else 0.12 if is_sale else 0.02
        cut = rng.random(len(items)) < reach / (1 + np.exp(-1.5 * score))
        depth = np.clip(np.round(3 + 1.3 * score + rng.normal(0, 0.8, len(items))), 1, 6) / 10
        self.depth[items[cut]] = depth[cut]
        self._spell[items[cut]] = self.SALE_WEEKS - week_of_sale if is_sale else 2

    def trade(self, items: Ints | None = None, depth: Floats | None = None) -> Floats:
        sold = super().trade(items, depth)
        self._dip, self._last_depth = self._withdrawn(np.arange(len(self.ids)), self.depth), self.depth.copy()
        return sold


class Insider(Retailer):
    """The merchandiser hears of a product's bad weeks before they come, and cuts then. No column holds that news."""

    NEWS_SPREAD, NEWS_KEPT = 0.2, 0.6

    def _open(self) -> None:
        self._news = np.zeros(len(self.ids))

    def _level(self, items: Ints, ahead: int) -> Floats:
        return super()._level(items, ahead) * np.exp(self._news[items] * self.NEWS_KEPT**ahead)

    def _merchandise(self, items: Ints) -> None:
        mood = self._mood
        self._mood = mood + 3 * self._news
        super()._merchandise(items)
        self._mood = mood

    def trade(self, items: Ints | None = None, depth: Floats | None = None) -> Floats:
        sold = super().trade(items, depth)
        fresh = self._rng.normal(0, self.NEWS_SPREAD * np.sqrt(1 - self.NEWS_KEPT**2), len(self.ids))
        self._news = self.NEWS_KEPT * self._news + fresh
        return sold


class Cycle(Retailer):
    """Demand is linear in price and little moved by it, with little noise and a strong 30-week cycle.

    The cycle's phase goes by colour, across the groups. Discounts step up and down with cover.
    """

    noise_shape, viral_chance = 2000.0, 0.0
    PERIOD, SWING, SLOPE = 30, 0.3, 0.2  # the slope is the lift at a price of 0, for each point of elasticity

    def _open(self) -> None:
        count = len(self.ids)
        self._phase = self._rng.uniform(0, self.PERIOD, len(COLOURS))[self._colour]
        self._fade = self._rng.uniform(-0.004, 0.004, count)
        self._appeal = self._rate * self._rng.lognormal(0, 0.05, count)
        self.stock = np.ceil(0.95 * self.stock)

    def _cycle(self, items: Ints, ahead: int) -> Floats:
        return 1 + self.SWING * np.sin(2 * np.pi * (self.week + ahead + self._phase[items]) / self.PERIOD)

    def _level(self, items: Ints, ahead: int) -> Floats:
        age = self.week + ahead - self.launch[items]
        return self._appeal[items] * self._cycle(items, ahead) * np.exp(-self._fade[items] * age)

    def true_lift(self, items: Ints, depth: Floats) -> Floats:
        """A cut adds as many units in a trough as at a peak."""
        return 1 + self.SLOPE * self._elasticity[items] * depth / self._cycle(items, 0)

    def _merchandise(self, items: Ints) -> None:
        surplus = self.stock[items] / (self._rate[items] + 0.3) / (self.exit[items] - self.week)
        turn = self._rng.random(len(items))
        step = (turn > 1 / surplus).astype(float) - (turn > surplus)
        self.depth[items] = np.clip(self.depth[items] + step / 10, 0, 0.6).round(2)


class ManyRanges(SaleSeasons):
    """The same shop with each group in several ranges. Products compete within their range, which is their group."""

    RANGES = 8

    def _open(self) -> None:
        super()._open()
        self._rivals = self._group * self.RANGES + self._rng.integers(0, self.RANGES, len(self.ids))

    def products(self) -> pd.DataFrame:
        products = super().products()
        ranges = self._rivals[products["product_id"].astype(int)] % self.RANGES
        return products.assign(product_group=products["product_group"] + " " + ranges.astype(str))
