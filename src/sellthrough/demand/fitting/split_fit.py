"""Fit the split model: the level and the response in turn, each with the other as its offset."""

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Ints
from sellthrough.demand.counts import estimate_dispersion
from sellthrough.demand.encoding import Encoding
from sellthrough.demand.fitting.partial_fit import PartialFit
from sellthrough.demand.fitting.trees import Trees, binned
from sellthrough.demand.level.base_rate import LEAST_RATE, BaseRate
from sellthrough.demand.level.smearing import Smearing
from sellthrough.demand.level.terms import LevelTerms, tree_features
from sellthrough.demand.level.traffic import YEAR, Traffic
from sellthrough.demand.quantiles import Quantiles
from sellthrough.demand.response.changes import count_changes
from sellthrough.demand.response.comparison import first_response
from sellthrough.demand.response.curve import USUAL_ELASTICITY
from sellthrough.demand.response.effects import Response
from sellthrough.demand.split import SplitModel, sensitivity_of, stable_columns

PILOT_ROUNDS, PILOT_ROWS = 3, 30_000
MAX_LEVEL_ROUNDS = 12  # the level grows for as long as that helps
LEVEL_TREES, SENSITIVITY_TREES = 25, 50  # in a round
MIN_CHANGED_ROWS, MIN_TREE_WEEKS = 100, 3
# The gradients are those of a likelihood, so a split's gain is about a chi-squared value.
LEVEL = {"learning_rate": 0.12, "num_leaves": 63, "min_gain_to_split": 1, "lambda_l2": 10, "feature_fraction": 0.4}
SENSITIVITY = {"learning_rate": 0.08, "num_leaves": 16, "min_gain_to_split": 1, "lambda_l2": 30, "extra_trees": True}


def fit_split(
    rows: pd.DataFrame,
    winsor_share: float,
    seed: int,
    diversion: float | None = None,
    elasticity: float = USUAL_ELASTICITY,
) -> SplitModel:
    """`diversion` is None to learn it. `elasticity` is what is assumed before any change of price."""
    # In the first week on record, old products would pass for new ones.
    is_later = rows["week_number"] > rows["week_number"].min()
    rows = rows[is_later] if is_later.any() else rows
    encoding, terms = Encoding.learn(rows), LevelTerms.learn(rows)
    is_in_pilot = (np.arange(len(rows)) % (len(rows) // PILOT_ROWS + 1) == 0) | rows["draw_lot"].notna().to_numpy()
    assumed = first_response(count_changes(rows), elasticity, diversion)
    fit = pilot = _pilot(rows[is_in_pilot], terms, winsor_share, assumed)
    if not is_in_pilot.all():
        fit = PartialFit(rows, terms, winsor_share, pilot.base_rate, pilot.response)
        fit.coefficients = pilot.coefficients
    fit.find_clusters([name for name in encoding.categories if not name.startswith("planned_")])
    # Diversion is told by how whole groups move, so it is settled before anything can learn a group's single weeks.
    fit.refit_diversion()
    fit.undo_attenuation()
    fit.refit_traffic(by_group=True)
    fit.refit_level()
    level, sensitivity = _grow(fit, rows, encoding, seed)
    fit.refit_level()
    fit.fit_correction()

    typical, targets, log_lift = fit.revised_mean(), fit.targets, fit.log_lift()
    smearing = Smearing.fit(targets, typical, log_lift, fit.sensitivity * fit.history.past_lift)
    return SplitModel(
        encoding=encoding,
        base_rate=fit.base_rate,
        terms=terms,
        coefficients=fit.coefficients,
        level_trees=level.booster if level else None,
        response=fit.response,
        sensitivity_trees=sensitivity.booster if sensitivity else None,
        smearing=smearing,
        dispersion=estimate_dispersion(targets.demand, typical * smearing.factor(log_lift)),
        quantiles=Quantiles.measure(targets.demand, typical * smearing.factor(0)),
    )


def _pilot(rows: pd.DataFrame, terms: LevelTerms, winsor_share: float, response: Response) -> PartialFit:
    """A fit without trees, on a sample. It settles the base rate and the shop's curve."""
    traffic = Traffic(np.zeros((len(response.curve.heights), YEAR)))
    usual_units, usual_depth = float(rows["units_sold"].mean()), float(rows["depth"].fillna(0).mean())
    fit = PartialFit(rows, terms, winsor_share, BaseRate(traffic, max(usual_units, LEAST_RATE), usual_depth), response)
    for turn in range(PILOT_ROUNDS):
        fit.refit_level()
        if turn:
            fit.refit_traffic()
        fit.refit_curve()
        if turn:
            fit.refit_diversion()
        fit.find_clusters([])
        fit.refit_level()
    return fit


def _grow(fit: PartialFit, rows: pd.DataFrame, encoding: Encoding, seed: int) -> tuple[Trees | None, Trees | None]:
    """The trees of the level if there are weeks enough, and those of the sensitivity if prices changed enough.

    The response is fitted before the level's trees, which would otherwise take it for level, and again after them,
    as they take out more of what led to the cuts.
    """
    changed, sensitivity = np.flatnonzero(fit.is_changed), None
    if len(changed) >= MIN_CHANGED_ROWS:
        names = [encoding.columns[at] for at in stable_columns(encoding.columns)]
        sensitivity = Trees(
            binned(encoding, encoding.matrix(rows.iloc[changed], names), names, seed), SENSITIVITY, seed
        )
    _refit_response(fit, sensitivity, changed)
    fit.refit_level()
    if rows["week_number"].nunique() < MIN_TREE_WEEKS:
        return None, sensitivity
    names, features = tree_features(encoding, rows, fit.history)
    level = Trees(binned(encoding, features, names, seed), LEVEL, seed)
    for _ in range(MAX_LEVEL_ROUNDS):
        is_better = level.grow_if_better(LEVEL_TREES, fit.level_residuals())
        fit.tree_score = level.score
        if not is_better:
            break
    _refit_response(fit, sensitivity, changed)
    return level, sensitivity


def _refit_response(fit: PartialFit, sensitivity: Trees | None, changed: Ints) -> None:
    if not len(changed):
        return
    if sensitivity is not None:
        sensitivity.grow_if_better(SENSITIVITY_TREES, fit.sensitivity_residuals(changed))
        fit.sensitivity[changed] = sensitivity_of(sensitivity.score)
    fit.refit_products()
    fit.refit_curve()
