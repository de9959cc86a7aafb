"""The money that one side of a draw gains over the other, and how sure that is. docs/uplift.md gives the method."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtr, stdtrit

from sellthrough.common.arrays import TINY, Floats, Mask, sum_by
from sellthrough.results.outcomes import BY_PRODUCT, Outcomes

ALPHA, POWER = 0.05, 0.8
MIN_ITEMS, MIN_CLUSTERS = 10, 3  # on each side; with fewer, there is no verdict
MOST_DEVIATIONS = 4.0  # a unit's surprise counts up to so many, so that one freak week cannot decide
MOST_CAPPINGS, SETTLED = 8, 0.8  # the capping is repeated until the spread keeps this much of itself
BORROWED_UNITS = 3  # a side's variance leans on the other's as if it had so many of its units
ROUNDING = 1e-6  # of the units' size: the least error, for sales with no noise at all
SKEW_TRUST = 0.5  # of the skew that all units show; the whole of it made `worse` three times as common as `better`
MOST_SKEW, MOST_LEVERAGE, RANK_TOLERANCE = 0.6, 0.95, 1e-8


@dataclass(frozen=True)
class Error:
    """Of an estimate. All but the freedom add up over independent estimates."""

    variance: float
    freedom: float
    shift: float  # times variance ** 1.5, the mean of the estimate over its standard error
    third: float  # likewise, the skewness of that

    def p_value(self, estimate: float) -> float:
        shift, bend = self._shape()
        t_score = estimate / max(np.sqrt(self.variance), TINY)
        # Hall's (1992) transformation, which takes the skew out of a t statistic and keeps its order.
        even = t_score - shift - bend * (t_score**2 - 1) + bend**2 * t_score**3 / 3
        return float(2 * stdtr(self.freedom, -abs(even)))

    def quantile(self, chance: float) -> float:
        """Of the estimate less the truth."""
        shift, bend = self._shape()
        even = stdtrit(self.freedom, chance) + shift - bend
        t_score = even if abs(bend) < 1e-6 else (1 - np.cbrt(1 - 3 * bend * even)) / bend
        return float(t_score * np.sqrt(self.variance))

    def _shape(self) -> tuple[float, float]:
        scale = max(self.variance, TINY) ** 1.5
        shift, skew = np.clip([self.shift / scale, self.third / scale], -MOST_SKEW, MOST_SKEW)
        return shift, skew / 6


@dataclass(frozen=True)
class Effect:
    """`gain` and `base` are of all the units: if all had been on the first side, and if all had been on the second."""

    gain: float
    base: float
    share: float  # of the units' size that was on the first side
    error: Error
    variances: tuple[float, float]  # from each side
    influence: Floats  # by unit, its part in the error
    held_share: float  # of the units, on the second side

    def variance_at(self, held_share: float | None) -> float:
        """Had the draw put another share on the second side."""
        if held_share is None:
            return self.error.variance
        ours, theirs = self.variances
        return ours * (1 - self.held_share) / (1 - held_share) + theirs * self.held_share / held_share


def fewest_units(holdout_by: str) -> int:
    return MIN_ITEMS if holdout_by in BY_PRODUCT else MIN_CLUSTERS


def has_enough(is_arm: Mask, holdout_by: str) -> bool:
    return min(is_arm.sum(), (~is_arm).sum()) >= fewest_units(holdout_by)


def estimate_effect(units: Outcomes, is_arm: Mask) -> Effect | None:
    """A regression, within strata, of what a unit earned for its size. None if it cannot be fitted.

    Each unit weighs as much as its size. Weights by precision would give a narrower interval, but around the typical
    unit's gain, which may be half or twice the shop's.
    """
    fit, noise = _Fit(units, is_arm, units.size), np.sqrt(units.variance) / units.size
    if fit.freedom < 1 or not fit.tells_sides_apart:
        return None
    outcome, share = _without_freaks(units, is_arm, noise), float(units.size @ is_arm / units.size.sum())
    # The gain, in money, is this much of each unit's outcome.
    reading = units.size.sum() * fit.difference
    surprise = fit.surprises(outcome) / noise / np.sqrt(np.maximum(1 - fit.leverage, 1 - MOST_LEVERAGE))
    gain, (error, variances) = float(reading @ outcome), _error(reading * noise, surprise, is_arm, fit.freedom)
    error = replace(error, variance=max(error.variance, (ROUNDING * units.size.sum()) ** 2))
    base = float(units.earned_by_drawn.sum() - share * gain)
    return Effect(gain, base, share, error, variances, reading * noise * surprise, 1 - is_arm.mean())


class _Fit:
    """Weighted least squares on the side, the strata and the covariates. A handful of units can bear no covariates."""

    def __init__(self, units: Outcomes, is_arm: Mask, weight: Floats) -> None:
        self._weight, self._stratum = weight, np.unique(units.stratum, return_inverse=True)[1]
        covariates = [units.covariates / units.size[:, None]] if len(weight) >= 2 * MIN_ITEMS else []
        root = np.sqrt(weight / weight.sum())
        self._design = self._within_strata(np.column_stack([is_arm.astype(float), *covariates]))
        self._solver = np.linalg.pinv(root[:, None] * self._design, RANK_TOLERANCE) * root
        own_stratum = weight / np.bincount(self._stratum, weight)[self._stratum]
        self.leverage = np.einsum("ij,ji->i", self._design, self._solver) + own_stratum
        self.freedom = round(len(weight) - self.leverage.sum())
        self.tells_sides_apart = np.abs(self._design[:, 0]).max() > TINY
        self.difference = self._solver[0]  # between the sides, as so much of each unit's outcome

    def surprises(self, outcome: Floats) -> Floats:
        centred = self._within_strata(outcome[:, None])[:, 0]
        return centred - self._design @ (self._solver @ centred)

    def _within_strata(self, table: Floats) -> Floats:
        sums = sum_by(self._stratum, self._weight[:, None] * table, self._stratum.max() + 1)
        return table - (sums / np.bincount(self._stratum, self._weight)[:, None])[self._stratum]


def _without_freaks(units: Outcomes, is_arm: Mask, noise: Floats) -> Floats:
    """What each unit earned beyond its forecast, for its size. A fit by precision keeps a large freak from hiding."""
    outcome, fit = (units.earned - units.expected) / units.size, _Fit(units, is_arm, 1 / noise**2)
    last_spread = np.inf
    for _ in range(MOST_CAPPINGS):  # a freak swells the spread that it is judged by
        surprise = fit.surprises(outcome)
        spread = np.sqrt(np.sum((surprise / noise) ** 2) / max(fit.freedom, 1))
        limit = MOST_DEVIATIONS * noise * spread
        outcome = outcome - surprise + np.clip(surprise, -limit, limit)
        if spread >= SETTLED * last_spread:
            break
        last_spread = spread
    return outcome


def _error(reading: Floats, surprise: Floats, is_arm: Mask, freedom: int) -> tuple[Error, tuple[float, float]]:
    """Of the sum of `reading` times the outcomes, and its variance by side. Tables here are by side."""

    def total(values: Floats) -> Floats:
        return np.array([values[is_arm].sum(), values[~is_arm].sum()])

    squares = total(reading**2) + TINY
    spread = total((reading * surprise) ** 2) / squares
    count = np.maximum(squares**2 / (total(reading**4) + TINY**2), 1)  # of equal units that would tell as much
    # A small side knows little of its own spread.
    trust = (count - 1) / (count - 1 + BORROWED_UNITS)
    variances = squares * (trust * spread + (1 - trust) * spread[::-1])
    # How far the variance rests on each side's spread gives its freedom, and how it moves with the estimate.
    rests = squares * trust + (squares * (1 - trust))[::-1]
    doubt = (rests / rests.sum()) ** 2 @ (1 / np.maximum(count - 1, 1))
    skewness = SKEW_TRUST * np.mean(surprise**3) / max(float(np.mean(surprise**2)), TINY) ** 1.5
    thirds = skewness * total(reading**3) * (variances.sum() / squares.sum()) ** 1.5
    moving = thirds @ (rests / squares)
    error = Error(variances.sum(), min(1 / doubt, freedom), -moving / 2, thirds.sum() - 3 * moving)
    return error, (variances[0], variances[1])
