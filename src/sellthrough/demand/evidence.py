"""The training rows' sales as evidence about demand: stock-outs completed, outliers capped."""

from typing import ClassVar

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, floats
from sellthrough.demand.counts import capped_mean, chance_of_at_least, estimate_dispersion

HALF_LIFE_WEEKS = 104
STALE_WEIGHT = 0.15


class Evidence:
    COLUMNS: ClassVar = [
        "units_sold",
        "opening_stock",
        "depth",
        "is_priced",
        "week_number",
        "depth_lag_1",
        "recent_cover",
    ]

    def __init__(self, rows: pd.DataFrame, winsor_share: float) -> None:
        self.units, self.stock = floats(rows["units_sold"]), floats(rows["opening_stock"])
        # Sales above the opening stock show a delivery, not an empty shelf.
        self.is_cut_short = (self.units == self.stock) & (self.units > 0)
        self.depth = np.nan_to_num(floats(rows["depth"]))
        self.is_priced = rows["is_priced"].to_numpy(dtype=bool)
        self.hides_zeros = 2 * (self.is_priced & (self.units == 0)).sum() < (self.units == 0).sum()
        week = floats(rows["week_number"])
        self.recency = 0.5 ** ((week.max() - week) / HALF_LIFE_WEEKS)
        self.recency /= self.recency.mean()
        # After a marked-down week the base rate holds the product's own response, which shrinks the contrast.
        self.freshness = np.where(floats(rows["depth_lag_1"]) > 0.05, STALE_WEIGHT, 1)
        self._stratum = _strata(rows)
        self.winsor_share = winsor_share
        self.demand = self.target = self.units
        self.dispersion = 0.3

    def strata_within(self, code: Ints) -> Ints:
        return self._stratum * (code.max() + 1) + code

    def revise(self, mean: Floats) -> None:
        """Complete the weeks that a stock-out cut short, then winsorise.

        The cap is on each row's distance from its own mean, so a viral week is cut and a best seller is not.
        """
        cut = self.is_cut_short
        self.demand = self.units.copy()
        beyond = mean[cut] - capped_mean(mean[cut], self.stock[cut], self.dispersion)
        self.demand[cut] += beyond / np.maximum(chance_of_at_least(self.stock[cut], mean[cut], self.dispersion), 1e-6)
        deviation = np.sqrt(mean + self.dispersion * mean**2)
        cap = np.quantile((self.demand - mean) / deviation, 1 - self.winsor_share)
        self.target = np.minimum(self.demand, mean + max(cap, 0) * deviation)
        self.dispersion = estimate_dispersion(self.target, mean)

    def errors(self, mean: Floats, rows: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """Relative errors, and the weight that a negative binomial likelihood gives each."""
        return self.target[rows] / mean - 1, self.recency[rows] * mean / (1 + self.dispersion * mean)

    def priced_errors(self, mean: Floats, rows: Ints) -> tuple[Floats, Floats]:
        """The same for rows whose price is known. If only a sale reveals a price, they sold more than the mean."""
        if not self.hides_zeros:
            return self.errors(mean, rows)
        error, weight = self.errors(mean / chance_of_at_least(np.ones(1), mean, self.dispersion), rows)
        return error, weight * mean / (1 + mean)


def _strata(rows: pd.DataFrame) -> Ints:
    """Rows with the same depth last week and like cover: the two things that most foretell a markdown."""
    last_depth = np.nan_to_num(floats(rows["depth_lag_1"]) * 10, nan=11).round()
    cover = np.nan_to_num(np.clip(np.log2(floats(rows["recent_cover"]) + 1), 0, 10), nan=11).round()
    return (12 * last_depth + cover).astype(int)
