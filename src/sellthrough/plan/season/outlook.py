"""What each product is expected to sell, earn and leave along its path."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Mask
from sellthrough.common.frames import nest

PATH_TYPES = {
    "week_of_event": "integer",
    "is_last_week": "boolean",
    **dict.fromkeys(("depth", "price", "price_paid", "expected_units", "stock_left", "expected_cash"), "double"),
    **dict.fromkeys(("idle_price", "idle_price_paid", "idle_units", "idle_stock_left"), "double"),
}


@dataclass(frozen=True)
class Paths:
    """Tables are by product and week."""

    columns: dict[str, np.ndarray]  # of PATH_TYPES. The `idle` ones are with no further cut
    is_shown: Mask  # up to its exit

    def as_lists(self) -> pd.arrays.ArrowExtensionArray:
        weeks = pd.DataFrame({name: table[self.is_shown] for name, table in self.columns.items()})
        return nest(weeks, self.is_shown.sum(axis=1), PATH_TYPES)

    @property
    def left_at_exit(self) -> Floats:
        count = self.is_shown.sum(axis=1)
        return np.where(count > 0, self.columns["stock_left"][np.arange(len(count)), count - 1], np.nan)

    @property
    def cash(self) -> Floats:
        return (self.columns["expected_cash"] * self.is_shown).sum(axis=1)

    @property
    def next_cut(self) -> tuple[Floats, Floats]:
        """By product, the weeks until it and its depth."""
        depth = self.columns["depth"]
        week = ((depth > depth[:, :1]) & self.is_shown).argmax(axis=1)
        return np.where(week > 0, week, np.nan), np.where(week > 0, depth[np.arange(len(week)), week], np.nan)
