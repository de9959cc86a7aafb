"""A seeded fashion retailer with known demand, for the demo, the tests and the benchmarks.

Only `products()` and `sales()` may reach the pipeline. `true_demand()` is for scoring it.
"""

import copy
from collections.abc import Callable
from datetime import date, timedelta

import numpy as np
import pandas as pd
import scipy  # which loads scipy.stats only when that is used

from sellthrough.common.arrays import Floats, Ints

# name: typical price, week of the year when it peaks, strength of the season, price elasticity
GROUPS = {
    "accessories": (18, 50, 0.20, 1.4),
    "coats": (110, 47, 0.55, 2.4),
    "dresses": (48, 24, 0.35, 3.0),
    "jeans": (52, 38, 0.10, 1.8),
    "knitwear": (42, 49, 0.45, 2.6),
    "shoes": (65, 16, 0.15, 2.1),
    "swimwear": (26, 27, 0.60, 1.6),
    "tops": (22, 22, 0.20, 3.2),
}
TIERS = {"value": (0.7, 1.2), "core": (1.0, 1.0), "premium": (1.6, 0.8)}  # price and elasticity factors
COLOURS = ("black", "navy", "ecru", "olive", "rust", "pink")
FIRST_WEEK = date(2024, 1, 1)
NOISE_SHAPE = 12.0
VIRAL_CHANCE, VIRAL_RANGE = 0.003, (3.0, 10.0)
FUTURE_WEEKS = 60


def _through_forty(shape: Callable[[Floats], Floats]) -> Callable[[Floats, Floats], Floats]:
    """Scale a shape so that 40% off lifts sales as much as it does under constant elasticity."""
    zero, forty = shape(np.array(0.0)), shape(np.array(0.4))
    return lambda depth, elasticity: 1 + (0.6**-elasticity - 1) * (shape(depth) - zero) / (forty - zero)


RESPONSES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "constant": lambda depth, elasticity: (1 - depth) ** -elasticity,
    "threshold": _through_forty(lambda depth: 1 / (1 + np.exp((0.27 - depth) / 0.03)) + 0.5 * depth),
    "saturation": _through_forty(lambda depth: 1 - np.exp(-depth / 0.15)),
    "linear": _through_forty(lambda depth: depth),
}


class Retailer:
    """A shop that trades week by week.

    `confounding`, from 0 to 1, is how far its merchandisers aim markdowns at poor sellers. They go
    by cover and also by a sense of this week's demand that no input file records.
    `horizon` fixes the catalogue, so that retailers of different `weeks` share their history.
    `bought` is a product's stock as a multiple of what it would sell if its first week's plan held to its exit.
    """

    noise_shape, viral_chance = NOISE_SHAPE, VIRAL_CHANCE
    is_paired = False  # slower, but copies of the shop then meet the same luck whatever their prices

    def __init__(
        self,
        live: int = 1000,
        weeks: int = 156,
        seed: int = 0,
        response: str = "constant",
        confounding: float = 0.8,
        typical_units: float = 14.0,
        horizon: int | None = None,
        bought: float = 1.15,
    ) -> None:
        rng = self._rng = np.random.default_rng(seed)
        self._response, self._confounding = RESPONSES[response], confounding
        horizon = weeks if horizon is None else horizon
        span = horizon + FUTURE_WEEKS + 60
        count = round(live * span / 45)
        self.launch = np.sort(rng.integers(-60, horizon + FUTURE_WEEKS, count))
        self.exit = self.launch + rng.integers(30, 61, count)
        self.ids = np.array([f"{number:06d}" for number in range(count)], dtype=object)
        self._group, self._tier = rng.integers(0, len(GROUPS), count), rng.integers(0, len(TIERS), count)
        self._colour = rng.integers(0, len(COLOURS), count)
        price, self._peak, self._swing, elasticity = np.array(list(GROUPS.values()))[self._group].T
        price_factor, elasticity_factor = np.array(list(TIERS.values()))[self._tier].T
        self.full_price = np.ceil(price * price_factor * rng.lognormal(0, 0.25, count))
        self.unit_cost = (self.full_price * rng.uniform(0.25, 0.45, count)).round(2)
        self.salvage_value = (0.3 * self.unit_cost).round(2)
        self._elasticity = elasticity * elasticity_factor * rng.lognormal(0, 0.12, count)
        planned = typical_units * rng.lognormal(0, 0.7, count)
        self._appeal = planned * rng.lognormal(0, 0.5, count)
        self._fade = rng.uniform(0.005, 0.025, count)
        self._mood = rng.normal(0, 0.18, count)
        weeks_ahead = np.maximum(self.exit - np.maximum(self.launch, 0), 0)
        self.stock = np.ceil(bought * planned * weeks_ahead)
        self.depth = np.zeros(count)
        self._spell = np.zeros(count, dtype=int)
        self._rate = planned.copy()
        self._rows: list[dict[str, Floats | Ints]] = []
        self.week = 0
        self._open()
        for _ in range(weeks):
            self.trade()

    def _open(self) -> None:
        """Where a kind of shop changes the catalogue, before its first week."""

    @staticmethod
    def date_of(week: int) -> date:
        return FIRST_WEEK + timedelta(weeks=week)

    def live(self) -> Ints:
        """The products that can sell in the coming week."""
        return np.flatnonzero((self.launch <= self.week) & (self.week < self.exit) & (self.stock > 0))

    def _level(self, items: Ints, ahead: int) -> Floats:
        week = self.week + ahead
        season = self._swing[items] * np.cos(2 * np.pi * (week - self._peak[items]) / 52.18)
        kept = 0.9**ahead
        mood = self._mood[items] * kept + 0.18**2 * (1 - kept**2) / 2
        return self._appeal[items] * np.exp(season + mood - self._fade[items] * (week - self.launch[items]))

    def true_lift(self, items: Ints, depth: Floats) -> Floats:
        """What a product's own discount multiplies its demand by."""
        return self._response(depth, self._elasticity[items])

    def _usual_demand(self, items: Ints, depth: Floats, ahead: int = 0) -> Floats:
        return self._level(items, ahead) * self.true_lift(items, depth)

    def share_kept(self, depth: Floats) -> Floats:
        """By product, the share of its demand that the others' discounts leave it. `depth` is of every product."""
        return np.ones(len(depth))

    def true_demand(self, items: Ints, depth: Floats, ahead: int = 0) -> Floats:
        """Mean demand, before the stock cap and the others' discounts, `ahead` weeks after the coming one."""
        return self._usual_demand(items, depth, ahead) * (1 + self.viral_chance * (np.mean(VIRAL_RANGE) - 1))

    def price_paid(self, items: Ints, depth: Floats) -> Floats:
        """In the coming week, on average."""
        return self.full_price[items] * (1 - depth)

    def _merchandise(self, items: Ints) -> None:
        rng, count = self._rng, len(items)
        self._spell[items] -= 1
        self.depth[items[self._spell[items] <= 0]] = 0
        surplus = np.log(self.stock[items] / (self._rate[items] + 0.3) / (self.exit[items] - self.week))
        worry = np.clip(surplus - 0.5, -2, 2) - 1.5 * self._mood[items]
        score = self._confounding * worry + (1.15 - self._confounding) * rng.normal(0, 1, count)
        chance = 0.13 / (1 + np.exp(-1.5 * score)) * (self.week - self.launch[items] > 2)
        cut = rng.random(count) < chance
        depth = np.clip(np.round(2.6 + 1.3 * score + rng.normal(0, 0.8, count)), 1, 6) / 10
        self.depth[items[cut]] = depth[cut]
        self._spell[items[cut]] = rng.integers(1, 7, count)[cut]

    def trade(self, items: Ints | None = None, depth: Floats | None = None) -> Floats:
        """Sell for a week, with `items` held at `depth`. Returns the units of every product."""
        rng, live = self._rng, self.live()
        self._merchandise(live)
        if items is not None:
            self.depth[items], self._spell[items] = depth, 1
        count, self._rng = len(self.ids), rng.spawn(1)[0]
        if self.is_paired:
            rng = rng.spawn(1)[0]
        luck = rng.gamma(self.noise_shape, 1 / self.noise_shape, count)
        viral = np.flatnonzero(rng.random(count) < self.viral_chance)
        luck[viral] *= rng.uniform(*VIRAL_RANGE, len(viral))
        shock = rng.normal(0, 0.18 * np.sqrt(1 - 0.9**2), count)
        mean = self._usual_demand(live, self.depth[live]) * (self.share_kept(self.depth) * luck)[live]
        wanted = scipy.stats.poisson.ppf(rng.random(count)[live], mean) if self.is_paired else rng.poisson(mean)
        sold = np.zeros(count)
        sold[live] = np.minimum(wanted, self.stock[live])
        self._rows.append(
            {
                "item": live,
                "week": np.full(len(live), self.week),
                "units_sold": sold[live].astype(int),
                "selling_price": self.price_paid(live, self.depth[live]).round(2),
                "opening_stock": self.stock[live].astype(int),
            }
        )
        self.stock -= sold
        self._rate[live] += 0.4 * (sold[live] - self._rate[live])
        self._mood = 0.9 * self._mood + shock
        self.week += 1
        return sold

    def branch(self, seed: int, appeal: Floats | float = 1) -> "Retailer":
        """The shop as it stands, with no records and with luck of its own from here on."""
        other = copy.copy(self)
        vars(other).update({name: value.copy() for name, value in vars(self).items() if isinstance(value, np.ndarray)})
        other._rng, other._rows, other._appeal = np.random.default_rng([seed, self.week]), [], self._appeal * appeal
        return other

    def products(self) -> pd.DataFrame:
        group, colour = np.array(list(GROUPS))[self._group], np.array(COLOURS)[self._colour]
        table = pd.DataFrame(
            {
                "product_id": self.ids,
                "product_name": pd.Series(colour).str.title() + " " + group + " " + self.ids,
                "product_group": group,
                "full_price": self.full_price,
                "unit_cost": self.unit_cost,
                "stock_units": np.where(self.week < self.exit, self.stock, 0).astype(int),
                "launch_date": _dates(self.launch),
                "exit_date": _dates(self.exit) - np.timedelta64(1, "D"),
                "salvage_value": self.salvage_value,
                "tier": np.array(list(TIERS))[self._tier],
                "colour": colour,
            }
        )
        return table[(self.launch <= self.week) & (self.exit > 0)].reset_index(drop=True)

    def sales(self) -> pd.DataFrame:
        rows = {name: np.concatenate([week[name] for week in self._rows]) for name in self._rows[0]}
        ids = pd.array(self.ids, dtype="str").take(rows.pop("item"))
        return pd.DataFrame({"product_id": ids, "week": _dates(rows.pop("week")), **rows})


def _dates(weeks: Floats | Ints) -> np.ndarray:
    return np.datetime64(FIRST_WEEK) + (7 * weeks).astype("timedelta64[D]")
