"""Estimate the response by comparing like with like: one regression, in which all else that differs is partialled out.

A markdown is set against products of the same group in the same week, which share their visitors and their season,
and against products with the same last price, like recent sales and a like chance of being cut.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from sellthrough.common.arrays import Floats, Ints, floats
from sellthrough.demand.curve import Curve
from sellthrough.demand.randomised import Correction
from sellthrough.demand.response import MAX_DIVERSION, Prices, Response, share_kept, usual_lift

# Beliefs before any data: a mean and a standard deviation.
DIVERSION, DIP = (0.0, 0.3), (0.0, 0.25)
MAX_DIP = 1.0
# Standard deviations of the effects that are partialled out. With few groups, a week of the shop's is hardly other
# than a week of the group's, and letting it be anything would leave nothing to tell diversion by.
STRATUM_SD, WEEK_SD, WEEK_SD_WITH_FEW_GROUPS, FEW_GROUPS = 0.3, 3.0, 0.1, 2
CONTROL_SD, LEAST_GROUP_WEEK_SD = 1.0, 0.03
# After a marked-down week the base rate holds the product's own response, which shrinks the contrast.
STALE_WEIGHT, MARKED_DOWN = 0.6, 0.05
BANDS, BAND_POWER = 10, 3  # the power makes the bands narrow where markdowns are likeliest


def first_response(groups: list[str], diversion: float | None) -> Response:
    """`diversion` is None to learn it."""
    start, error = DIVERSION if diversion is None else (diversion, 0.0)
    return Response(Curve.usual(groups), Correction.none(), 0.0, start, error, np.ones(len(groups) + 1))


class Comparison:
    def __init__(self, rows: pd.DataFrame, prices: Prices, expected_depth: Floats | None = None) -> None:
        """`expected_depth` is what the shop would usually have charged, where that has been learnt."""
        self._prices = prices
        last_depth = floats(rows["depth_lag_1"])
        self._weight = prices.is_known * np.where(last_depth > MARKED_DOWN, STALE_WEIGHT, 1)
        stratum = _strata(last_depth, floats(rows["recent_cover"]) if expected_depth is None else expected_depth)
        week, group = pd.factorize(rows["week_number"])[0], pd.factorize(rows["product_group"])[0]
        self._group_week = pd.factorize(group * (week.max() + 1) + week)[0]
        self._effects = sparse.hstack([_dummies(stratum), _dummies(week)], format="csr")
        week_sd = WEEK_SD if group.max() >= FEW_GROUPS else WEEK_SD_WITH_FEW_GROUPS
        self._effect_precisions = np.repeat([STRATUM_SD**-2, week_sd**-2], [stratum.max() + 1, week.max() + 1])

    def refit(
        self,
        response: Response,
        sensitivity: Floats,
        terms: Floats,
        residual: Floats,
        weight: Floats,
        with_diversion: bool,
    ) -> Response:
        """One step of penalised least squares. The unknowns are the changes in: the curve's heights, the strata and
        weeks, the level's terms, the dip and the diversion.
        """
        prices, heights = self._prices, response.curve.heights.size
        curve_design = response.curve.design(prices.shape, prices.depth, sensitivity)
        group_lift = response.group_lift(prices)
        by_diversion = (1 / group_lift - 1) / share_kept(group_lift, response.diversion)  # the log effect's derivative
        information, score = self._normal_equations(
            sparse.hstack([curve_design, self._effects], format="csr"),
            np.column_stack([terms, by_diversion * (prices.depth > 0), -prices.withdrawn, by_diversion]),
            residual,
            weight * self._weight,
        )
        is_learnt = with_diversion and response.diversion_error > 0
        precisions = np.array([DIP[1] ** -2, DIVERSION[1] ** -2 if is_learnt else 1e12])
        score[-2:] += precisions * [DIP[0] - response.dip, is_learnt * (DIVERSION[0] - response.diversion)]
        rest = information[heights:, heights:]
        rest += np.diag(
            np.concatenate([self._effect_precisions, np.full(terms.shape[1] + 1, CONTROL_SD**-2), precisions])
        )

        # The curve has bounds, so it is solved for with the rest eliminated, and the rest after it.
        root, cross = linalg.cho_factor(rest), information[heights:, :heights]
        eliminated = linalg.cho_solve(root, cross)
        curve = response.curve.solve(
            information[:heights, :heights] - cross.T @ eliminated, score[:heights] - eliminated.T @ score[heights:]
        )
        change = linalg.cho_solve(root, score[heights:] - cross @ (curve.heights - response.curve.heights).ravel())
        error = float(1 / root[0][-1, -1])
        return replace(
            response,
            curve=curve,
            dip=float(np.clip(response.dip + change[-2], 0, MAX_DIP)),
            diversion=_shrink(response.diversion + change[-1], error) if is_learnt else response.diversion,
            diversion_error=error if is_learnt else response.diversion_error,
            pressure_scales=self._pressure_scales(curve, sensitivity) if with_diversion else response.pressure_scales,
        )

    def _normal_equations(
        self, few: sparse.csr_matrix, full: Floats, residual: Floats, weight: Floats
    ) -> tuple[Floats, Floats]:
        """For the sparse columns and then the dense ones, with a random effect for each group and week taken out."""
        full = np.column_stack([full, residual])
        in_cell = _dummies(self._group_week, weight).T.tocsr()
        totals = np.bincount(self._group_week, weight)
        # The effects' variance, by moments.
        variance = ((in_cell @ residual) ** 2 - totals).sum() / max((totals**2).sum(), 1e-9)
        shrinkage = 1 / (totals + 1 / max(variance, LEAST_GROUP_WEEK_SD**2))
        products = _cross_products(few, full, weight) - _cross_products(in_cell @ few, in_cell @ full, shrinkage)
        return products[:-1, :-1], products[:-1, -1]

    def _pressure_scales(self, curve: Curve, sensitivity: Floats) -> Floats:
        prices, count = self._prices, len(curve.heights)
        extra = np.expm1(sensitivity * curve.at(prices.shape, prices.depth))
        usual = usual_lift(prices.depth) - 1
        return (np.bincount(prices.shape, extra, count) + 1) / (np.bincount(prices.shape, usual, count) + 1)


def _shrink(diversion: float, error: float) -> float:
    """Stein's rule: an estimate within its own error of 0 counts as none, and a clear one is hardly touched."""
    return float(min(diversion - error**2 / diversion, MAX_DIVERSION)) if diversion > error else 0.0


def _strata(last_depth: Floats, propensity: Floats) -> Ints:
    """Rows with the same depth last week, and a like chance of a cut."""
    depth_band = np.nan_to_num(last_depth * 10, nan=-1).round()
    rank = floats(pd.Series(propensity).groupby(depth_band).rank(pct=True))
    return pd.factorize((BANDS + 2) * depth_band + np.nan_to_num(rank**BAND_POWER * BANDS // 1, nan=-1))[0]


def _cross_products(few: sparse.csr_matrix, full: Floats, weight: Floats) -> Floats:
    weighted = full * weight[:, None]
    mixed = few.T @ weighted
    return np.block([[(few.T @ few.multiply(weight[:, None])).toarray(), mixed], [mixed.T, weighted.T @ full]])


def _dummies(code: Ints, values: Floats | None = None) -> sparse.csr_matrix:
    """By row and code."""
    return sparse.csr_matrix((np.ones(len(code)) if values is None else values, code, np.arange(len(code) + 1)))
