"""What each product is expected to sell, earn and leave along its path."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Mask
from sellthrough.common.frames import nest, nest_numbers


class Totals(NamedTuple):
    """By product, up to its exit. Units are net of returns, and money is net of tax and in the shop's currency."""

    units: Floats
    revenue: Floats
    leftover: Floats
    cash: Floats


PATH_TYPES = {
    "week_of_event": "integer",
    "is_last_week": "boolean",
    **dict.fromkeys(("depth", "price", "price_paid", "expected_units", "stock_left", "expected_cash"), "double"),
    **dict.fromkeys(("idle_price", "idle_price_paid", "idle_units", "idle_stock_left"), "double"),
}
# On the path; with no further cut; and on the path if demand is at either end of its 80% range.
SCENARIOS = ("plan", "idle", "weak", "strong")
OUTLOOK_TYPES = {
    "path": PATH_TYPES,
    **{f"{scenario}_{figure}": "double" for scenario in SCENARIOS for figure in Totals._fields},
    "units_to_come": "array<double>",  # after each week of the path
    "own_variance": "double",  # of its demand, as a multiple of the variance that it shares with the other products
}


@dataclass(frozen=True)
class Paths:
    """Tables are by product and week, unless they are said to be by item."""

    columns: dict[str, np.ndarray]  # of PATH_TYPES. The `idle` ones are with no further cut
    is_shown: Mask  # up to its exit
    kept_units: Floats  # net of returns
    totals: dict[str, Totals]  # by scenario
    option_cash: Floats  # by item and first option, give or take a sum that is the same for all its options
    own_variance: Floats | float = np.nan

    def outlook(self) -> dict[str, Any]:
        """The columns of OUTLOOK_TYPES."""
        weeks = pd.DataFrame({name: table[self.is_shown] for name, table in self.columns.items()})
        count, sold = self.is_shown.sum(axis=1), np.cumsum(self.kept_units * self.is_shown, axis=1)
        return {
            "path": nest(weeks, count, PATH_TYPES),
            **{
                f"{scenario}_{figure}": values
                for scenario, totals in self.totals.items()
                for figure, values in totals._asdict().items()
            },
            "units_to_come": nest_numbers((sold[:, -1:] - sold).round(2), count),
            "own_variance": self.own_variance,
        }

    @property
    def left_at_exit(self) -> Floats:
        return self.totals["plan"].leftover

    @property
    def cash(self) -> Floats:
        return np.nan_to_num(self.totals["plan"].cash)

    @property
    def next_cut(self) -> tuple[Floats, Floats]:
        """By product, the weeks until it and its depth."""
        depth = self.columns["depth"]
        week = ((depth > depth[:, :1]) & self.is_shown).argmax(axis=1)
        return np.where(week > 0, week, np.nan), np.where(week > 0, depth[np.arange(len(week)), week], np.nan)
