"""Rows that share their luck: all those of a week, and within it a brand's or a group's.

Their number overstates what they show, so each week and each cluster has a random effect.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints
from sellthrough.demand.encoding import codes_by_week
from sellthrough.demand.fitting.least_squares import cross_products, dummies, shared_sd, sums_over

MIN_SIZE = 3  # rows a cluster, on average
LEAST_VARIANCE = 1e-12
# Trees would learn nothing that a whole cluster shares, such as its season, if all of its error were taken out.
SHARE_FOR_TREES = 0.8
LEAST_WEEK_SD = 0.05  # a few weeks may be alike by chance


@dataclass(frozen=True)
class Clusters:
    """Taking the effects out of the residuals makes a fit one of generalised least squares."""

    week: Ints  # by row
    week_variance: float
    of_row: Ints
    variance: float

    @classmethod
    def find(cls, rows: pd.DataFrame, columns: list[str], residual: Floats, weight: Floats) -> "Clusters":
        """The weeks of whichever column's values share the most."""
        week = pd.factorize(rows["week_number"])[0]
        week_variance = (
            max(shared_sd(week, residual - np.average(residual, weights=weight), weight), LEAST_WEEK_SD) ** 2
        )
        residual = residual - _effects(week, week_variance, residual, weight)
        found = [cls(week, week_variance, week, LEAST_VARIANCE)]
        for name in columns:
            of_row = codes_by_week(week, rows[name])
            if len(rows) >= MIN_SIZE * (of_row.max() + 1):
                found.append(cls(week, week_variance, of_row, _covariance(of_row, residual, weight)))
        return max(found, key=lambda clusters: clusters.variance)

    def without_luck(self, residual: Floats, weight: Floats) -> Floats:
        """Trees that saw a week's luck would learn it from anything that tells the time."""
        residual = residual - self.of_week(residual, weight)
        return residual - SHARE_FOR_TREES * _effects(self.of_row, self.variance, residual, weight)

    def of_week(self, residual: Floats, weight: Floats) -> Floats:
        """By row, its week's luck."""
        return _effects(self.week, self.week_variance, residual, weight)

    def within_week(self, residual: Floats, weight: Floats) -> Floats:
        """And its cluster's beyond that."""
        return _effects(self.of_row, self.variance, residual - self.of_week(residual, weight), weight)

    def normal_equations(self, terms: Floats, residual: Floats, weight: Floats) -> tuple[Floats, Floats]:
        # By cluster.
        sums, totals = sums_over(dummies(self.of_row, weight), [terms, residual]), np.bincount(self.of_row, weight)
        week, left = self.week[np.unique(self.of_row, return_index=True)[1]], 1 / (1 + self.variance * totals)
        products = cross_products([terms, residual], weight) - cross_products([sums], self.variance * left)
        shrinkage = 1 / (np.bincount(week, left * totals) + 1 / self.week_variance)
        products -= cross_products([sums_over(dummies(week, left), [sums])], shrinkage)
        return products[:-1, :-1], products[:-1, -1]


def _effects(cluster: Ints, variance: float, residual: Floats, weight: Floats) -> Floats:
    """By row."""
    return (np.bincount(cluster, weight * residual) / (np.bincount(cluster, weight) + 1 / variance))[cluster]


def _covariance(cluster: Ints, residual: Floats, weight: Floats) -> float:
    """Between the residuals of two rows of one cluster."""

    def over_pairs(values: Floats) -> float:
        return float((np.bincount(cluster, values) ** 2).sum() - values @ values)

    return over_pairs(weight * (residual - np.average(residual, weights=weight))) / max(over_pairs(weight), 1e-9)
