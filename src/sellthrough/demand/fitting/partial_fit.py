"""The parts of the split model as they stand during training, and the step that improves each."""

from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, floats
from sellthrough.demand.fitting.clusters import Clusters
from sellthrough.demand.fitting.targets import Targets
from sellthrough.demand.fitting.trees import Residuals
from sellthrough.demand.level.base_rate import DECAY, BaseRate
from sellthrough.demand.level.terms import (
    FOLLOWING,
    GROUP_TRENDS,
    SHOP_LAGS,
    LevelTerms,
    expected_coefficients,
    refit_coefficients,
)
from sellthrough.demand.response.attenuation import reliability
from sellthrough.demand.response.changes import price_changes
from sellthrough.demand.response.comparison import Comparison, Standing
from sellthrough.demand.response.effects import LAGS, MAX_DIVERSION, Prices, Response, familiar_depth
from sellthrough.demand.response.products import OwnResponses
from sellthrough.demand.response.randomised import estimate_correction
from sellthrough.demand.split import lift_of_attributes, sensitivity_of

NUDGE = 0.05
SHARED_LUCK = 0.5  # of a week's dispersion, the part that a style's sizes and locations have in common


class PartialFit:
    """Arrays are by training row."""

    def __init__(
        self, rows: pd.DataFrame, terms: LevelTerms, winsor_share: float, base_rate: BaseRate, response: Response
    ) -> None:
        self._rows, self._level_terms, self.base_rate = rows, terms, base_rate
        self.targets, self.prices = Targets(rows, winsor_share), Prices.of(rows, response.curve)
        changes = price_changes(rows)
        self.is_changed, self._is_new_price = changes.sum(axis=1) > 0, changes[:, 0]
        locations = rows.groupby(["product_id", "week_number"])["depth"].transform("size")
        self._count_alike = floats(locations * rows["count_sizes"].fillna(1))
        self._use(response)
        self._comparison = Comparison(rows, self.prices, self.history.past_depths, response.curve, self.is_changed)
        self.coefficients = expected_coefficients(self._terms.shape[1])
        self.tree_score: Floats = np.zeros(len(rows))
        self.sensitivity = np.ones(len(rows))  # by the attributes alone
        self.find_clusters([])

    def _use(self, response: Response) -> None:
        """The base rate has past lifts taken out, so it changes with the response."""
        self.response, self.history = response, self.base_rate.history(self._rows, response)
        self._own, self._past_lift = response.own.of(self._rows), lift_of_attributes(self._rows, self.history)
        self._terms = self._level_terms.matrix(self._rows, self.history).astype(float, order="C")

    def _log_mean(self) -> Floats:
        log_level = self.history.base + self._terms @ self.coefficients + self.tree_score
        log_level -= (self.sensitivity - 1) * self._past_lift
        return log_level + self.response.log_effect(self.prices, self._own * self.sensitivity)

    def log_lift(self) -> Floats:
        return self.response.log_lift(self.prices, self._own * self.sensitivity)

    def revised_mean(self) -> Floats:
        mean = np.exp(self._log_mean())
        self.targets.revise(mean)
        return mean

    def refit_level(self) -> None:
        residual, weight = self.targets.residuals(self.revised_mean())
        information, score = self._clusters.normal_equations(self._terms, residual, weight)
        self.coefficients = refit_coefficients(self.coefficients, information, score)

    def find_clusters(self, columns: list[str]) -> None:
        self._clusters = Clusters.find(self._rows, columns, *self.targets.residuals(self.revised_mean()))

    def _standing(self) -> Standing:
        residual, weight = self.targets.residuals(self.revised_mean())
        return Standing(
            residual,
            weight / self._repetition(weight),
            self._own * self.sensitivity,
            self.history.past_depths,
            [self._terms],
        )

    def _repetition(self, weight: Floats) -> Floats:
        """A style's sizes and locations share much of a week's luck, so their rows show less than as many others."""
        return 1 + SHARED_LUCK * self.targets.dispersion * weight * (self._count_alike - 1)

    def refit_diversion(self) -> None:
        self.response = self._comparison.with_pressure_scales(self.response)
        if self.response.diversion_error:
            # What a group sold last week holds what its discounts took, so here the level must not follow it.
            fit, followed = self._standing(), self._terms[:, FOLLOWING] @ self.coefficients[FOLLOWING]
            # But a group that is falling gets the cuts, which would then seem to have caused the fall.
            trends = np.nan_to_num(floats(self._rows[GROUP_TRENDS]))
            controls = [self._terms[:, : FOLLOWING.start], self._terms[:, FOLLOWING.stop :], trends]
            fit = fit._replace(residual=fit.residual + followed, controls=controls)
            self.response = self._comparison.refit_diversion(self.response, fit)

    def refit_curve(self) -> None:
        """A cluster's luck is told by its rows that kept their price, so that a cut of a whole brand is not lost."""
        fit = self._standing()
        luck = self._clusters.within_week(fit.residual, fit.weight * ~self._is_new_price)
        self._use(self._comparison.refit_curve(self.response, fit._replace(residual=fit.residual - luck)))

    def refit_products(self) -> None:
        residual, weight = self.targets.residuals(self.revised_mean())
        change, residual = (self._clusters.without_luck(own, weight) for own in (self._effect_of_steeper, residual))
        weight = weight / self._repetition(weight)
        known = self.is_changed & ~np.isnan(self.history.by_lag[0])
        own = OwnResponses.fit(
            self._rows["product_id"][known], self._own[known], change[known], residual[known], weight[known]
        )
        before, self.response = self.response.own, replace(self.response, own=own)
        if own.multiples != before.multiples:
            self._use(self.response)

    @cached_property
    def _effect_of_steeper(self) -> Floats:
        """The derivative of log demand by the product's own multiple. It changes little as the fit goes on.

        A level that follows last week soon makes up for a wrong response, so this goes through all its terms.
        """
        steeper, curve = copy(self), self.response.curve
        steeper._use(replace(self.response, curve=replace(curve, heights=(1 + NUDGE) * curve.heights)))
        return (steeper._log_mean() - self._log_mean()) / NUDGE / self._own

    def undo_attenuation(self) -> None:
        response, lift = self.response, np.exp(self.log_lift())
        if response.diversion_error and response.diversion:
            plain = np.exp(self._log_mean()) / lift
            lifted = np.fmin(plain * lift, np.maximum(self.targets.stock, plain))
            share = reliability(self._rows, plain, lifted, response.group_lift(self.prices))
            diversion = min(response.diversion / share, MAX_DIVERSION)
            self.response = replace(response, diversion=diversion, diversion_error=response.diversion_error / share)

    def fit_correction(self) -> None:
        """It comes after the curve, which is of the history as it stands, and would undo it if fitted again."""
        drawn = np.flatnonzero(self._rows["draw_lot"].notna().to_numpy() & self.prices.is_known)
        if not len(drawn):
            return
        rows, response, prices = self._rows.iloc[drawn], self.response, self.prices
        drawn_lift, charged_lift = (
            (self._own * self.sensitivity)[drawn] * response.faded(prices.shape[drawn], depth, familiar_depth(rows))
            for depth in (floats(rows["draw_depth"]), prices.depth[drawn])
        )
        level = np.exp(self._log_mean()[drawn] - charged_lift)
        correction = estimate_correction(
            rows, drawn_lift, charged_lift, level, self.targets.winsorised[drawn], self.targets.dispersion
        )
        self._use(replace(response, correction=correction))

    def refit_traffic(self, by_group: bool = False) -> None:
        residual, weight = self.targets.residuals(self.revised_mean())
        week, lag_weights = self._rows["week_number"].to_numpy(dtype=int), (1 - DECAY) * DECAY ** np.arange(len(LAGS))
        of_shop = np.pad(self.coefficients[FOLLOWING][:SHOP_LAGS], (0, len(LAGS) - SHOP_LAGS))
        lag_weights = lag_weights * (1 - of_shop.sum()) + of_shop  # the level follows the shop's last weeks too
        traffic = self.base_rate.traffic.refit(self.prices.shape, week, residual, weight, lag_weights, by_group)
        if traffic is not self.base_rate.traffic:
            self.base_rate = replace(self.base_rate, traffic=traffic)
            self._use(self.response)

    def level_residuals(self) -> Residuals:
        offset = np.log(self.revised_mean()) - self.tree_score

        def residuals(score: Floats) -> tuple[Floats, Floats]:
            residual, weight = self.targets.residuals(np.exp(offset + score))
            return self._clusters.without_luck(residual, weight), weight

        return residuals

    def sensitivity_residuals(self, rows: Ints) -> Residuals:
        """A markdown that goes on is in the base rate too, so only a change of lift shows the sensitivity.

        What a whole group shares is left to the curve, which weighs it against the prior.
        """
        lift = (self.response.log_lift(self.prices, self._own) - self._past_lift)[rows]
        lift, shape = np.where(np.abs(lift) < TINY, TINY, lift), self.prices.shape[rows]
        offset = self._log_mean()[rows] - lift * self.sensitivity[rows]
        luck = self._clusters.of_week(*self.targets.residuals(self.revised_mean()))[rows]

        def residuals(score: Floats) -> tuple[Floats, Floats]:
            log_lift = lift * sensitivity_of(score)
            residual, weight = self.targets.residuals(np.exp(offset + log_lift), rows)
            residual, weight = (residual - luck) / log_lift, weight * log_lift**2
            of_group = np.bincount(shape, weight * residual) / (np.bincount(shape, weight) + TINY)
            return residual - of_group[shape], weight

        return residuals
