"""A simulated chain: the same range in many stores, whose stock and response to price are uneven."""

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints
from sellthrough.demo.simulator import Retailer

ZONES = {"city": 0.7, "town": 1.0, "outlet": 1.4}  # each with its factor on the price elasticity
COVER_WEEKS, LAST_DELIVERY = 20, 6  # stores are topped up to about that cover, until so many weeks before the end


class Chain(Retailer):
    """A row of the simulator is a product in a store. Past markdowns were a zone's, and went to its poor sellers."""

    def __init__(self, products: int, stores: int, weeks: int, seed: int = 0, typical_units: float = 6.0) -> None:
        self._products, self._stores, self._weeks = products, stores, weeks
        super().__init__(live=products, weeks=weeks, seed=seed, typical_units=typical_units)

    def _open(self) -> None:
        rng, products, stores = self._rng, self._products, self._stores
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(self, name, np.repeat(value[:products], stores))
        self.product, self.store = np.divmod(np.arange(products * stores), stores)
        self.store_ids = np.array([f"s{number:03d}" for number in range(stores)], dtype=object)
        self.zone = self.store % len(ZONES)
        self.item = self.product * len(ZONES) + self.zone

        def by(code: Ints, spread: float) -> Floats:
            return rng.lognormal(0, spread, code.max() + 1)[code]

        each = np.arange(len(self.item))
        self.launch, self.exit = 0 * each, self._weeks + rng.integers(12, 40, products)[self.product]
        self._fade /= 4
        self._appeal *= by(self.store, 0.4) * by(self.item, 0.3) * by(each, 0.2)
        self._elasticity *= np.array(list(ZONES.values()))[self.zone] * by(self.store, 0.08)
        self.full_price = np.ceil(self.full_price * np.where(self.store % 4 == 3, 1.1, 1))
        self._rate = self._appeal.copy()
        self._topped_up_to = np.ceil(COVER_WEEKS * self._appeal * by(self.item, 0.5) * by(each, 0.4))
        self.stock = self._topped_up_to.copy()

    def _merchandise(self, items: Ints) -> None:
        rng, count = self._rng, self.item.max() + 1
        if self.week < self._weeks - LAST_DELIVERY:
            self.stock = self._topped_up_to.copy()
        self._mood = self._mood[self.product * self._stores]  # a product is in or out of favour everywhere
        self._spell -= 1
        self.depth[self._spell <= 0] = 0
        cover = np.bincount(self.item, self.stock) / (np.bincount(self.item, self._rate) + 0.3)
        worry = np.clip(np.log(cover / COVER_WEEKS + 0.01), -2, 2) + rng.normal(0, 0.6, count)
        is_cut = (rng.random(count) < 0.08 / (1 + np.exp(-1.5 * worry)))[self.item]
        depth = np.clip(np.round(3 + worry + rng.normal(0, 1.2, count)), 1, 6) / 10
        self.depth[is_cut], self._spell[is_cut] = depth[self.item][is_cut], rng.integers(1, 7, count)[self.item][is_cut]

    def products(self) -> pd.DataFrame:
        price = (self.full_price * (1 - self.depth)).round(2)
        return super().products().assign(location_id=self.store_ids[self.store], current_price=price)

    def sales(self) -> pd.DataFrame:
        store = self.store[np.concatenate([week["item"] for week in self._rows])]
        return super().sales().assign(location_id=pd.array(self.store_ids, dtype="str").take(store))

    def locations(self) -> pd.DataFrame:
        zones = np.array(list(ZONES))[self.zone[: self._stores]]
        return pd.DataFrame({"location_id": self.store_ids, "price_zone": zones})

    def rows_of(self, table: pd.DataFrame) -> Ints:
        """The simulator's rows for those of an output table."""
        return table["product_id"].astype(int).to_numpy() * self._stores + self.store_ids.searchsorted(
            table["location_id"]
        )
