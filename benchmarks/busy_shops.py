"""Random shops whose season also has deliveries and offers at the checkout, and an oracle that knows of them."""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.random_shops import SEASON_WEEKS, RandomShop
from benchmarks.season import DEPTHS
from sellthrough.common.arrays import Floats, Ints
from sellthrough.demand.counts import capped_mean
from sellthrough.plan.season.paths import GRID, Season, Stretch, entry_between


class BusyShop(RandomShop):
    """An offer comes every 6 to 13 weeks, on the last days of a week. Part of the season's buy comes during it."""

    def __init__(self, seed: int, **fixed: Any) -> None:
        self._draws = np.random.default_rng([seed, 29])
        self._arrived: list[pd.DataFrame] = []
        super().__init__(seed, **fixed)

    def _open(self) -> None:
        rng, count = self._draws, len(self.ids)
        self._due, self._due_week = np.zeros(count), self.traits.weeks + rng.integers(1, 9, count)
        super()._open()
        is_late = (self.exit == self._end) & (rng.random(count) < rng.uniform(0.2, 0.6))
        self._due = is_late * np.ceil(
            np.minimum(rng.uniform(0.4, 1.2, count) * SEASON_WEEKS * self._rate, self.stock / 2)
        )
        self.stock -= self._due
        period = int(rng.integers(6, 14))
        weeks = np.arange(rng.integers(1, period + 1), self._end, period)
        self._on_markdowns, self._strength = (
            str(rng.choice(["stacks", "best_price", "excluded"])),
            rng.uniform(0.6, 1.1),
        )
        self._offers = pd.DataFrame(
            {
                "depth": rng.choice([0.15, 0.2, 0.25, 0.3], len(weeks)),
                "days": rng.choice([3, 4, 7], len(weeks)),
                "traffic": rng.uniform(1, 2) * rng.lognormal(0, 0.15, len(weeks)),
            },
            index=weeks,
        ).to_dict("index")

    def _deliver(self) -> None:
        before = self.stock
        super()._deliver()
        self.stock = self.stock + self._due * (self._due_week == self.week)
        if self.week:
            self._note(self.stock - before, self.date_of(self.week - 1))

    def _note(self, units: Floats, monday: Any) -> None:
        """They come on Sunday night, and so are in that week's stock."""
        rows = {"product_id": self.ids, "arrival_date": pd.Timestamp(monday) + pd.Timedelta(days=6), "units": units}
        self._arrived.append(pd.DataFrame(rows)[units > 0])

    def _offer(self, items: Ints, depth: Floats, ahead: int) -> tuple[Floats | float, Floats | float]:
        """What the week's offer multiplies its units by, and its takings."""
        if (offer := self._offers.get(self.week + ahead)) is None:
            return 1.0, 1.0
        paid = {
            "stacks": 1 - (1 - depth) * (1 - offer["depth"]),
            "best_price": np.maximum(depth, offer["depth"]),
            "excluded": np.where(depth > 0, depth, offer["depth"]),
        }[self._on_markdowns]
        gain = offer["traffic"] * (self.true_lift(items, paid) / self.true_lift(items, depth)) ** self._strength
        days = offer["days"] / 7
        return 1 - days + days * gain, 1 - days + days * gain * (1 - paid) / (1 - depth)

    def _usual_demand(self, items: Ints, depth: Floats, ahead: int = 0) -> Floats:
        return super()._usual_demand(items, depth, ahead) * self._offer(items, depth, ahead)[0]

    def price_paid(self, items: Ints, depth: Floats, ahead: int = 0) -> Floats:
        units, takings = self._offer(items, depth, ahead)
        return super().price_paid(items, depth) * takings / units

    def arrivals(self, items: Ints) -> Floats:
        """By item and week from the coming one, the units that come at its start."""
        ahead = self._due_week[items, None] - self.week
        return self._due[items, None] * ((ahead > 0) & (ahead == np.arange(SEASON_WEEKS)))

    def receipts(self) -> pd.DataFrame:
        dates = pd.Timestamp(self.date_of(0)) + pd.to_timedelta(7 * self._due_week, unit="D")
        due = pd.DataFrame({"product_id": self.ids, "arrival_date": dates, "units": self._due})
        rows = pd.concat([*self._arrived, due[(self._due > 0) & (self._due_week > self.week)]])
        return rows[rows["product_id"].isin(self.products()["product_id"])]

    def promotions(self) -> pd.DataFrame:
        """With no traffic, which the shop would not know."""
        return pd.DataFrame(
            {
                "promotion_id": f"offer {week}",
                "start_date": str(self.date_of(week + 1) - pd.Timedelta(days=offer["days"])),
                "end_date": str(self.date_of(week + 1) - pd.Timedelta(days=1)),
                "depth": offer["depth"],
                "on_markdowns": self._on_markdowns,
            }
            for week, offer in self._offers.items()
        )


def busy_oracle(shop: Any, items: Ints, depth: Floats, week: int) -> Floats:
    """As the oracle of benchmarks/season.py, for products that have no sizes and take nothing from each other."""
    weeks, depths = range(SEASON_WEEKS - week), [np.full(len(items), rung) for rung in DEPTHS]
    # By product, week and depth.
    demand, paid = (
        np.array([[table(items, own, ahead) for own in depths] for ahead in weeks]).transpose(2, 0, 1)
        for table in (shop.true_demand, shop.price_paid)
    )
    stock, full_price = shop.stock[items, None] + shop.arrivals(items).cumsum(axis=1), shop.full_price[items, None]
    reach = np.minimum(demand.sum(axis=1).max(axis=1), 3 * stock[:, -1] + 10)
    sold = [
        capped_mean(reach[:, None] * GRID, stock[:, [ahead]], 1 / shop.noise_shape / len(weeks) + 0.02)
        for ahead in weeks
    ]
    first, *later = (
        Stretch(at, paid[:, at] / full_price, sold[at] * full_price, entry_between(sold[max(at - 1, 0)], sold[at]))
        for at in weeks
    )
    closing = (stock[:, -1:] - sold[-1]) * shop.salvage_value[items, None]
    can_move, holds = np.tile(DEPTHS[:, None] < DEPTHS, (len(items), 1, 1)), (1, 1, first.price < 0, 1)
    values = Season(demand, first.price, reach, first.takings, closing, can_move, *holds, later).first_step_values()
    return DEPTHS[np.where(depth[:, None] - 1e-9 <= DEPTHS, values, -np.inf).argmax(axis=1)]
