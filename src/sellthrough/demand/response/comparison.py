"""Estimate the response by comparing like with like: a regression in which all else that differs is partialled out.

Only a change of price is evidence. It is set against products of the same group in the same week, which share their
visitors and their season, and against products with the same last price, like recent sales and like cover. Those
effects are random, not fixed, so a sale of the whole shop, which has nothing to be set against, is still told by other
weeks.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from sellthrough.common.arrays import Floats, Ints, Mask, floats
from sellthrough.demand.encoding import codes_by_week
from sellthrough.demand.fitting.least_squares import cross_products, dummies, shared_sd, sums_over
from sellthrough.demand.level.base_rate import PastDepths
from sellthrough.demand.level.traffic import YEAR
from sellthrough.demand.response.curve import MAX_GROUPS, USUAL_ELASTICITY, Curve
from sellthrough.demand.response.effects import MARKED_DOWN, MAX_DIVERSION, Prices, Response, share_kept
from sellthrough.demand.response.fade import MAX_FADE
from sellthrough.demand.response.products import OwnResponses
from sellthrough.demand.response.randomised import Correction

# Standard deviations before any data. The dip, the fade and the diversion are expected to be 0.
DIP_SD, FADE_SD, DIVERSION_SD, STRATUM_SD, CONTROL_SD = 0.25, 0.3, 0.3, 0.1, 0.2
# A sale of the whole shop may come when there are more visitors anyway. This is of them, as a share of the usual
# lift, or of the shop's own if that is less.
VISITORS_SD = 0.2
MAX_DIP = 1.0
# For the diversion the controls are left free, and so is each week: the shop's sales come when it is busy. With few
# groups that would leave nothing to tell it by.
FREE_SD, WEEK_SD_WITH_FEW_GROUPS, FEW_GROUPS = 2.0, 0.1, 2
# After a marked-down week the base rate holds the product's own response, which shrinks the contrast.
STALE_WEIGHT = 0.6
BANDS, BAND_POWER = 10, 3  # the power makes the bands narrow where markdowns are likeliest


class Standing(NamedTuple):
    """A fit as it stands, by row."""

    residual: Floats
    weight: Floats
    sensitivity: Floats
    past: PastDepths
    controls: list[Floats]  # tables by row and term, of which the first is the level's


class _Effect(NamedTuple):
    """One to be estimated beside the curve."""

    column: Floats  # by row: the derivative of log demand
    value: float
    sd: float


def first_response(changes: dict[str, list[int]], elasticity: float, diversion: float | None) -> Response:
    """`diversion` is None to learn it."""
    start, error = (0.0, DIVERSION_SD) if diversion is None else (diversion, 0.0)
    curve = Curve.assumed(list(changes)[:MAX_GROUPS], elasticity)
    scales = np.ones(len(curve.heights))
    return Response(curve, changes, OwnResponses(), Correction.none(), 0.0, 0.0, start, error, scales)


class Comparison:
    def __init__(self, rows: pd.DataFrame, prices: Prices, past: PastDepths, curve: Curve, is_changed: Mask) -> None:
        self._prices, self._usual_lift = prices, floats(rows["usual_lift"])
        self._is_changed = is_changed
        last_depth = floats(rows["depth_lag_1"])
        self._weight = prices.is_known * np.where(last_depth > MARKED_DOWN, STALE_WEIGHT, 1)
        weeks_left = np.nan_to_num(np.maximum(floats(rows["weeks_to_exit"]), 1), nan=YEAR)
        stratum = _strata(last_depth, floats(rows["recent_cover"]) / weeks_left)
        self._week, group = pd.factorize(rows["week_number"])[0], pd.factorize(rows["product_group"])[0]
        self._group_week = codes_by_week(self._week, rows["product_group"])
        self._dummies = sparse.hstack([dummies(stratum), dummies(self._week)], format="csr")
        # By row and height. The base rate has the past lifts taken out, so a price that has not changed shows nothing.
        self._changes = curve.design(prices.shape, prices.depth, np.ones(len(rows)))
        for depth, share in zip(past.depth, past.share, strict=True):
            self._changes -= curve.design(prices.shape, depth, share)
        self._changes = sparse.diags(1.0 * self._is_changed) @ self._changes
        self._counts, self._has_few_groups = [stratum.max() + 1, self._week.max() + 1], group.max() < FEW_GROUPS

    def refit_curve(self, response: Response, fit: Standing) -> Response:
        """And the dip and the fade."""
        prices, curve, past = self._prices, response.curve, fit.past
        familiar = curve.at(prices.shape, prices.familiar)
        familiar -= (past.share * curve.at(prices.shape, np.fmin(past.familiar, past.depth))).sum(axis=0)
        usual = np.minimum(Curve.assumed(curve.groups, USUAL_ELASTICITY).heights, curve.heights)
        shop_change = np.bincount(self._week, self._changes @ usual.ravel()) / np.bincount(self._week)
        effects = [
            _Effect(shop_change[self._week], 0, VISITORS_SD),
            _Effect(-prices.withdrawn, response.dip, DIP_SD),
            _Effect(-fit.sensitivity * familiar * self._is_changed, response.fade, FADE_SD),
        ]
        week_sd = shared_sd(self._week, fit.residual, fit.weight * self._weight)
        curve, (_, dip, fade), _ = self._step(curve, fit, effects, week_sd, CONTROL_SD)
        return replace(response, curve=curve, dip=float(np.clip(dip, 0, MAX_DIP)), fade=min(fade, MAX_FADE))

    def refit_diversion(self, response: Response, fit: Standing) -> Response:
        """From the products at full price, since a marked-down one's own lift is part of its group's."""
        prices, group_lift = self._prices, response.group_lift(self._prices)
        column = (1 / group_lift - 1) / share_kept(group_lift, response.diversion)
        controlled = fit._replace(controls=[*fit.controls, column * (prices.depth > 0), prices.withdrawn])
        diversion = _Effect(column, response.diversion, DIVERSION_SD)
        week_sd = WEEK_SD_WITH_FEW_GROUPS if self._has_few_groups else FREE_SD
        _, (value,), error = self._step(response.curve, controlled, [diversion], week_sd, FREE_SD)
        return replace(response, diversion=min(value, MAX_DIVERSION), diversion_error=error)

    def with_pressure_scales(self, response: Response) -> Response:
        prices, count = self._prices, len(response.curve.heights)
        extra, usual = np.expm1(response.curve.at(prices.shape, prices.depth)), self._usual_lift - 1
        scales = (np.bincount(prices.shape, extra, count) + 1) / (np.bincount(prices.shape, usual, count) + 1)
        return replace(response, pressure_scales=scales)

    def _step(
        self, curve: Curve, fit: Standing, effects: list[_Effect], week_sd: float, control_sd: float
    ) -> tuple[Curve, Floats, float]:
        """One step of penalised least squares: the new curve, the effects, and the standard error of the last.

        The unknowns are the changes in the curve's heights, the strata, the weeks, the level's terms and the effects.
        The last effect is shrunk towards 0, and the one before makes up for that.
        """
        design, heights = sparse.diags(fit.sensitivity) @ self._changes, curve.heights.size
        columns, values, effect_sds = zip(*effects, strict=True)
        information, score = self._normal_equations(
            sparse.hstack([design, self._dummies], format="csr"), [*fit.controls, *columns], fit
        )
        controls = len(score) - heights - sum(self._counts) - len(effects)
        sds = np.append(np.repeat([STRATUM_SD, week_sd, control_sd], [*self._counts, controls]), effect_sds)
        score[-len(effects) :] -= values / np.square(effect_sds)

        # The curve has bounds, so it is solved for with the rest eliminated, and the rest after it.
        root = linalg.cho_factor(information[heights:, heights:] + np.diag(sds**-2))
        cross = information[heights:, :heights]
        eliminated = linalg.cho_solve(root, cross)
        solved = curve.solve(
            information[:heights, :heights] - cross.T @ eliminated, score[:heights] - eliminated.T @ score[heights:]
        )
        change = linalg.cho_solve(root, score[heights:] - cross @ (solved.heights - curve.heights).ravel())
        error, last = float(1 / root[0][-1, -1]), values[-1] + change[-1]
        shrinkage = _shrink(last, error) - last
        change[-2:] += shrinkage * np.array([-root[0][-2, -1] / root[0][-2, -2], 1])
        return solved, values + change[-len(effects) :], error

    def _normal_equations(self, few: sparse.csr_matrix, full: list[Floats], fit: Standing) -> tuple[Floats, Floats]:
        """For the sparse columns and then the dense ones, with a random effect for each group and week taken out."""
        full, weight = [*full, fit.residual], fit.weight * self._weight
        in_cell = dummies(self._group_week, weight)
        shrinkage = 1 / (
            np.bincount(self._group_week, weight) + shared_sd(self._group_week, fit.residual, weight) ** -2
        )
        products = _cross_products(few, full, weight)
        products -= _cross_products((in_cell.T @ few).tocsr(), [sums_over(in_cell, full)], shrinkage)
        return products[:-1, :-1], products[:-1, -1]


def _shrink(estimate: float, error: float) -> float:
    """Stein's rule: an estimate within its own error of 0 counts as none, and a clear one is hardly touched."""
    return float(estimate - error**2 / estimate) if estimate > error else 0.0


def _strata(last_depth: Floats, cover: Floats) -> Ints:
    """Rows with the same depth last week, and like cover for the weeks left, which is what makes a cut likely."""
    depth_band = np.nan_to_num(last_depth * 10, nan=-1).round()
    rank = floats(pd.Series(cover).groupby(depth_band).rank(pct=True))
    return pd.factorize((BANDS + 2) * depth_band + np.nan_to_num(rank**BAND_POWER * BANDS // 1, nan=-1))[0]


def _cross_products(few: sparse.csr_matrix, full: list[Floats], weight: Floats) -> Floats:
    weighted = few.copy()
    weighted.data *= np.repeat(weight, np.diff(few.indptr))
    mixed = sums_over(weighted, full)
    return np.block([[(few.T @ weighted).toarray(), mixed], [mixed.T, cross_products(full, weight)]])
