"""The rise and fall of visitors that comes back in the same week each year, as in a sale season."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import linalg

from sellthrough.common.arrays import Floats, Ints

YEAR = 52  # weeks, so that a week is set against the same days of the week
MEMORY = 5 * YEAR
# The sizes tried for the swings that recur, and for those that do not, as standard deviations of log demand.
RECURRING_SDS, PASSING_SDS = (0, 0.03, 0.07, 0.15), (0.01, 0.03, 0.07, 0.15)
PERSISTENCE = 0.5  # the correlation of either kind between one week and the next


@dataclass(frozen=True)
class Traffic:
    logs: Floats  # by shape of the curve and week of the year

    def at(self, shape: Ints, week: Ints) -> Floats:
        return self.logs.take(shape * YEAR + week % YEAR)

    def before(self, weeks: int) -> "Traffic":
        """Its mean over so many weeks before each."""
        return Traffic(np.mean([np.roll(self.logs, lag, axis=1) for lag in range(1, weeks + 1)], axis=0))

    def refit(
        self, shape: Ints, week: Ints, residual: Floats, weight: Floats, lag_weights: Floats, by_group: bool
    ) -> "Traffic":
        """The shop's pattern, and with `by_group` each group's own on top of it.

        A forecast starts from the weeks before, weighted by `lag_weights`, so a residual shows a change in traffic.
        """
        weeks = np.arange(max(week.min(), week.max() - MEMORY), week.max() + 1)
        if len(weeks) <= YEAR:
            return self
        is_kept = week >= weeks[0]
        cell, size = (shape * len(weeks) + week - weeks[0])[is_kept], len(self.logs) * len(weeks)
        # By shape and week.
        weights = np.bincount(cell, weight[is_kept], size).reshape(len(self.logs), -1) + 1e-6
        residuals = np.bincount(cell, (weight * residual)[is_kept], size).reshape(len(self.logs), -1) / weights
        smoother = _Smoother(weeks, lag_weights)
        changes = np.log1p(np.maximum(residuals, -0.9)) + self.logs @ smoother.yearly_change.T
        shop = smoother.pattern(np.average(changes, axis=0, weights=weights), weights.sum(axis=0))
        logs = np.tile(shop, (len(self.logs), 1))
        for group in np.unique(shape[is_kept]) if by_group else ():
            logs[group] += smoother.pattern(changes[group] - smoother.yearly_change @ shop, weights[group])
        return Traffic(logs)


class _Smoother:
    """A Gaussian process with a yearly part and a passing one, averaged over their sizes by how well each fits."""

    def __init__(self, weeks: Ints, lag_weights: Floats) -> None:
        span = np.arange(weeks[0] - len(lag_weights), weeks[-1] + 1)
        # By week and week of the span: from traffic to the residual that it leaves.
        change = np.zeros((len(weeks), len(span)))
        for lag, lag_weight in enumerate([1, *-lag_weights]):
            change += lag_weight * np.eye(len(weeks), len(span), len(lag_weights) - lag)
        self.yearly_change = change @ np.eye(YEAR)[span % YEAR]
        apart = np.abs(np.arange(YEAR)[:, None] - np.arange(YEAR))
        self._yearly_with_change = PERSISTENCE ** np.minimum(apart, YEAR - apart) @ self.yearly_change.T
        self._recurring = self.yearly_change @ self._yearly_with_change
        self._passing = change @ PERSISTENCE ** np.abs(span[:, None] - span) @ change.T

    def pattern(self, changes: Floats, weights: Floats) -> Floats:
        changes = changes - np.average(changes, weights=weights)
        patterns, log_likelihoods = [], []
        for recurring, passing in product(RECURRING_SDS, PASSING_SDS):
            root = linalg.cho_factor(recurring**2 * self._recurring + passing**2 * self._passing + np.diag(1 / weights))
            solved = linalg.cho_solve(root, changes)
            patterns.append(recurring**2 * self._yearly_with_change @ solved)
            log_likelihoods.append(-changes @ solved / 2 - np.log(np.diag(root[0])).sum())
        return np.average(patterns, axis=0, weights=np.exp(np.array(log_likelihoods) - max(log_likelihoods)))
