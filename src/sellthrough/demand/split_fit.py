"""Fit the split model: the level and the response in turn, each with the other as its offset."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, floats
from sellthrough.demand.base_rate import BaseRate
from sellthrough.demand.counts import estimate_dispersion
from sellthrough.demand.curve import MAX_GROUPS, Curve
from sellthrough.demand.encoding import Encoding
from sellthrough.demand.evidence import Evidence
from sellthrough.demand.paper import PaperModel
from sellthrough.demand.point import USUAL_BLEND, PointForecast
from sellthrough.demand.split import SplitModel, level_inputs, stable_columns, steepness
from sellthrough.demand.spread import Spread
from sellthrough.demand.trees import Errors, Trees

ROUNDS, LEVEL_TREES, RESPONSE_TREES = 5, 14, 10
PILOT_ROWS, SMALL_SHOP_ROWS, MIN_MARKDOWN_ROWS = 40_000, 15_000, 100
MARKED_DOWN = 0.02
# The gradients are those of a likelihood, so a split's gain is a chi-squared value. Demanding a
# minimum gain lets one setting grow small trees for a small shop and large ones for a large shop.
LEVEL = {"learning_rate": 0.14, "num_leaves": 31, "min_gain_to_split": 9, "lambda_l2": 50, "feature_fraction": 0.4}
RESPONSE = {"learning_rate": 0.2, "num_leaves": 8, "min_gain_to_split": 5, "lambda_l2": 30}


def fit_split(rows: pd.DataFrame, winsor_share: float, seed: int) -> SplitModel:
    """Few rows flatter a model, so a small shop's blend and ranges come from its own latest training weeks."""
    model = _fit(rows, winsor_share, seed)
    is_early = rows["week_number"] <= rows["week_number"].quantile(0.75)
    if len(rows) > SMALL_SHOP_ROWS or min(is_early.sum(), (~is_early).sum()) < 200:
        return model
    early, late = _fit(rows[is_early], winsor_share, seed), rows[~is_early]
    units = floats(late["units_sold"])

    def error(blend: float) -> float:
        return float(np.abs(units - replace(early, point=replace(early.point, blend=blend)).forecast(late)[0]).sum())

    blend = min((USUAL_BLEND, 0.3, 0.8, 1.0), key=error)
    point = replace(model.point, blend=blend, second_opinion=PaperModel.fit(rows, winsor_share, seed))
    return replace(model, point=point, spread=Spread.measure(units, early.forecast(late)[1]))


def _fit(rows: pd.DataFrame, winsor_share: float, seed: int) -> SplitModel:
    encoding, sales = Encoding.learn(rows), Evidence(rows, winsor_share)
    base_rate = _pilot(rows.iloc[:: len(rows) // PILOT_ROWS + 1], winsor_share)
    base, names, matrix = inputs = level_inputs(encoding, base_rate, rows)
    level, response = Trees(encoding, matrix, names, LEVEL, seed), None
    # The weeks in and just after a markdown are the ones that tell of the response.
    telling = np.flatnonzero(sales.is_priced & (np.fmax(sales.depth, floats(rows["depth_lag_1"])) > MARKED_DOWN))
    if len(telling) >= MIN_MARKDOWN_ROWS:
        stable = stable_columns(names)
        response = Trees(encoding, matrix[np.ix_(telling, stable)], [names[at] for at in stable], RESPONSE, seed)
    curve, code, scale = base_rate.curve, base_rate.curve.codes(rows["product_group"]), np.ones(len(rows))

    for turn in range(ROUNDS + 1):
        shape = curve.at(code, sales.depth)
        offset = base + scale * shape
        sales.revise(np.exp(offset + level.score))
        level.grow(LEVEL_TREES, _level_errors(sales, offset))
        if turn == ROUNDS:
            break
        if response is not None:
            response.grow(RESPONSE_TREES, _response_errors(sales, telling, code, shape, scale, offset + level.score))
            scale[telling] = steepness(response.score)
        curve = _refit(curve, code, scale, sales, np.exp(base + level.score + scale * shape))

    mean = np.exp(offset + level.score)
    sales.revise(mean)
    smearing = float((sales.recency @ sales.demand + 1e-9) / (sales.recency @ mean))
    mean *= smearing
    return SplitModel(
        encoding=encoding,
        base_rate=base_rate,
        level=level.booster,
        curve=curve,
        sensitivity=response.booster if response else None,
        smearing=smearing,
        dispersion=estimate_dispersion(sales.demand, mean),
        spread=Spread.measure(sales.demand, mean),
        point=PointForecast.fit(rows, encoding, inputs, sales.target, mean, sales.recency, seed),
    )


def _level_errors(sales: Evidence, offset: Floats) -> Errors:
    return lambda score: sales.errors(np.exp(offset + score))


def _response_errors(sales: Evidence, rows: Ints, code: Ints, shape: Floats, scale: Floats, log_mean: Floats) -> Errors:
    """Learn only from the part of a lift that the row's stratum did not foretell; the level has seen the rest."""
    stratum = sales.strata_within(code)
    foreseen = np.bincount(stratum, shape) / np.maximum(np.bincount(stratum), 1)
    surprise = (shape - foreseen[stratum])[rows] + 1e-9
    offset = log_mean[rows] - surprise * scale[rows]

    def errors(score: Floats) -> tuple[Floats, Floats]:
        log_lift = surprise * steepness(score)
        error, weight = sales.priced_errors(np.exp(offset + log_lift), rows)
        return error / log_lift, weight * log_lift**2

    return errors


def _pilot(rows: pd.DataFrame, winsor_share: float) -> BaseRate:
    """A first response, from the base rate alone. It serves to take past discounts out of past sales."""
    sales = Evidence(rows, winsor_share)
    counts = rows.loc[sales.depth > MARKED_DOWN, "product_group"].value_counts().sort_index()
    curve = Curve.usual(counts.sort_values(ascending=False, kind="stable").index[:MAX_GROUPS].tolist())
    code, newcomer = curve.codes(rows["product_group"]), float(sales.units.mean())
    for _ in range(3):
        mean = np.exp(BaseRate(curve, newcomer).base(rows) + curve.at(code, sales.depth))
        sales.revise(mean)
        curve = _refit(curve, code, np.ones(len(rows)), sales, mean)
    return BaseRate(curve, newcomer)


def _refit(curve: Curve, code: Ints, scale: Floats, sales: Evidence, mean: Floats) -> Curve:
    rows = np.flatnonzero(sales.is_priced)
    if not len(rows):
        return curve
    error, weight = sales.priced_errors(mean[rows], rows)
    error = np.clip(error, -1, 10)  # a step from far away would overshoot
    weight = weight * sales.freshness[rows]
    return curve.refit(code[rows], sales.depth[rows], scale[rows], error, weight, sales.strata_within(code)[rows])
