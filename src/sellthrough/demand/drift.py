"""How demand moves on from the coming week: with the season, with age, and back towards its longer run.

It is one small regression per group on pairs of weeks of the same product, and serves either model.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, floats
from sellthrough.demand.curve import MAX_GROUPS
from sellthrough.demand.evidence import Evidence

HORIZON = 26  # weeks learnt from; beyond it only the season moves
ORIGINS, PAIRS_EACH, HARMONICS = 20_000, 4, 5
# Pairs share weeks and products, so they hold less evidence than their number suggests.
PAIR_WEIGHT = 0.25
_SPREADS = np.array([0.3] * 5 + [0.3 / order**2 for order in range(1, HARMONICS + 1) for _ in "cs"])


class Demand(Protocol):
    def demand(self, rows: pd.DataFrame, depths: Floats) -> Floats: ...


@dataclass(frozen=True)
class Drift:
    groups: list[str]
    weights: Floats  # by group, with the shared ones last
    lasting: float  # the variance of the relative error that a product carries from week to week

    def factors(self, rows: pd.DataFrame, ahead: Ints) -> Floats:
        """By row and number of weeks ahead, demand as a multiple of that in the row's own week."""
        code = pd.Index(self.groups, dtype="str").get_indexer(rows["product_group"])
        state, weights = _state(rows), self.weights[code]
        logs = [(_terms(state, np.array([weeks])) * weights).sum(axis=1) if weeks else 0 * code for weeks in ahead]
        return np.exp(np.clip(np.column_stack(logs), -3, 3))


def later_rows(rows: pd.DataFrame, origins: np.ndarray, ahead: np.ndarray) -> np.ndarray:
    """By origin and horizon, the position of the same product's later row, or -1."""
    key = pd.factorize(rows["product_id"])[0] * 2**20 + rows["week_number"].to_numpy(dtype=np.int64)
    return pd.Index(key).get_indexer((key[origins, None] + ahead).ravel()).reshape(len(origins), -1)


def fit_drift(model: Demand, rows: pd.DataFrame, winsor_share: float, seed: int) -> Drift:
    rng = np.random.default_rng(seed)
    origins = np.sort(rng.permutation(len(rows))[:ORIGINS])
    ahead = np.ceil(HORIZON * (1 - rng.random((len(origins), PAIRS_EACH))) ** 1.5).astype(int)
    later = later_rows(rows, origins, ahead)
    is_pair = later >= 0
    if is_pair.sum() < 100:
        return Drift([], np.zeros((1, len(_SPREADS))), np.inf)
    first = rows.iloc[origins]
    mean = np.maximum(model.demand(first, np.nan_to_num(floats(rows["depth"]))[later])[is_pair], 0.01)
    origin = np.nonzero(is_pair)[0]
    terms = _terms(_state(first)[origin], ahead[is_pair])
    if np.ptp(rows["week_number"]) < 52:  # the season cannot be told from the trend
        terms[:, 5:] = 0
    sales = Evidence(rows[Evidence.COLUMNS].iloc[later[is_pair]], winsor_share)
    names = first["product_group"].value_counts().sort_index().sort_values(ascending=False, kind="stable")
    groups = names.index[: 4 * MAX_GROUPS].tolist()
    code = pd.Index(groups).get_indexer(first["product_group"])[origin]
    weights = np.zeros((len(groups) + 1, len(_SPREADS)))
    members = [np.flatnonzero(code == at) for at in range(len(groups))]
    for step in range(4):
        fitted = mean * np.exp(np.clip((terms * weights[code]).sum(axis=1), -3, 3))
        if step % 2 == 0:
            sales.revise(fitted)
        error, weight = sales.errors(fitted)
        # The capped outliers are given back, as they are to the mean that this multiplies.
        target = (
            (terms * weights[code]).sum(axis=1) + (error + 1) * sales.demand.sum() / (sales.target.sum() + 1e-9) - 1
        )
        weights[-1] = _ridge(terms, target, weight, np.zeros(len(_SPREADS)))
        for at, own in enumerate(members):
            weights[at] = _ridge(terms[own], target[own], weight[own], weights[-1])
    return Drift(groups, weights, _lasting(origin, ahead[is_pair], error, weight))


def _lasting(origin: Ints, ahead: Ints, error: Floats, weight: Floats) -> float:
    """The covariance between the errors of different weeks that were forecast from the same one."""
    both = weight[1:] * weight[:-1] * (origin[1:] == origin[:-1]) * (ahead[1:] != ahead[:-1])
    return max(float(both @ (error[1:] * error[:-1]) / both.sum()), 0.01) if both.any() else np.inf


def _state(rows: pd.DataFrame) -> Floats:
    """The week of the year as an angle, how far the last weeks ran above the last 26, and newness."""
    recent = np.log1p(floats(rows[["units_lag_1", "units_lag_2"]])).mean(axis=1)
    is_plain = floats(rows[["depth_lag_1", "depth_lag_2"]]).max(axis=1) < 0.05
    surge = np.nan_to_num(recent - np.log1p(floats(rows["full_price_units_mean_26"]))) * is_plain
    angle = 2 * np.pi * floats(rows["week_number"]) * 7 / 365.25
    return np.column_stack([angle, np.clip(surge, -1.5, 1.5), np.exp(-np.clip(floats(rows["age_weeks"]), 0, 99) / 6)])


def _terms(state: Floats, ahead: np.ndarray) -> Floats:
    angle, surge, newness = state.T
    settled, trend = 1 - 0.8**ahead + 0 * angle, np.minimum(ahead, HORIZON) / 13 + 0 * angle
    terms = [settled, trend, settled * surge, trend * surge, settled * newness]
    for order in range(1, HARMONICS + 1):
        now, then = order * angle, order * (angle + 2 * np.pi * ahead * 7 / 365.25)
        terms += [np.cos(then) - np.cos(now), np.sin(then) - np.sin(now)]
    return np.column_stack(terms)


def _ridge(terms: Floats, target: Floats, weight: Floats, prior: Floats) -> Floats:
    weighted = terms * (PAIR_WEIGHT * weight)[:, None]
    return np.linalg.solve(weighted.T @ terms + np.diag(_SPREADS**-2), weighted.T @ target + prior / _SPREADS**2)
