"""What each product on sale is expected to sell and earn, at each price that it could have."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from sellthrough.arrays import Floats, Ints
from sellthrough.demand.forecaster import Forecaster
from sellthrough.planning.event import Event
from sellthrough.planning.menu import Menu


@dataclass(frozen=True)
class Options:
    """Every table is by product and option: full price, then each rung, then Ithax's price.

    What needs a model or a cost is NaN without one.
    """

    FULL_PRICE: ClassVar = 0
    LADDER: ClassVar = slice(1, -1)
    ITHAX: ClassVar = -1

    depth: Floats
    price: Floats
    first_week_units: Floats
    units: Floats  # over the whole event
    units_low: Floats
    units_high: Floats
    revenue: Floats
    profit: Floats

    def objective(self, name: str) -> Floats:
        """Equation 10 is `profit_x_units`."""
        if name == "profit_x_units":
            return self.units * self.profit
        return self.profit if name == "profit" else self.revenue

    def outcome(self, option: Ints | int) -> dict[str, Floats]:
        """The plan's columns, if each product takes this option."""
        tables = {
            "depth": self.depth,
            "price": self.price,
            "expected_units": self.units,
            "units_low": self.units_low,
            "units_high": self.units_high,
            "expected_profit": self.profit,
        }
        return {name: table[np.arange(len(table)), option] for name, table in tables.items()}

    def curves(self, event: Event) -> pd.DataFrame:
        depth, units = self.depth[:, : self.ITHAX], self.first_week_units[:, : self.ITHAX]
        ids = event.products["product_id"].repeat(depth.shape[1])
        return pd.DataFrame({"product_id": ids, "depth": depth.ravel(), "expected_units": units.ravel()})


def weigh_options(event: Event, menu: Menu, forecaster: Forecaster | None) -> Options:
    terms, ids = event.terms, event.products["product_id"]
    full_price, stock = event.column("full_price")[:, None], event.column("stock_units")[:, None]
    price = np.column_stack([full_price, menu.price, event.column("ithax_price")])
    depth = np.column_stack([np.tile((0, *event.bands.depths), (len(ids), 1)), event.column("ithax_depth")])
    first_week = units = low = high = np.full(price.shape, np.nan)
    if forecaster is not None:
        demand = forecaster.demand(ids, np.clip(1 - price / full_price, 0, 1).round(3))
        drift = forecaster.drift(ids, terms.lead_weeks, terms.weeks)
        first_week = forecaster.sales(demand * drift[:, :1], stock)
        demand = demand * drift.sum(axis=1, keepdims=True)
        units, (low, high) = forecaster.sales(demand, stock), forecaster.sales_range(demand, stock)
    profit = units * (price - event.column("unit_cost")[:, None])
    return Options(depth, price, first_week, units, low, high, units * price, profit)
