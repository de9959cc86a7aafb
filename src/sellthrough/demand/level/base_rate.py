"""A product's own recent rate of sale with discounts and traffic taken out: the level's starting point."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, floats
from sellthrough.demand.level.traffic import Traffic
from sellthrough.demand.response.effects import LAGS, PAST_DEPTHS, Response
from sellthrough.demand.response.fade import familiar_depths, share_faded

WINDOWS, STYLE_WINDOWS = (13, 26), (4, 13, 26)
DECAY = 0.75  # of a week's weight, for each week of its age
# The long run weighs this much for each week in it, against 1 for last week. A slow seller's weeks say less, so its
# long run gains the weight of the weeks that it takes to sell so many units.
LONG_RUN_WEIGHT, LONG_RUN_UNITS = 0.03, 2.0
# The long run itself starts from the style's rate, or else the shop's, which counts for so many units.
STYLE_UNITS, SHOP_UNITS = 4.0, 0.7
LEAST_RATE = 0.01
_OF_MARKDOWNS = ("share", "units_mean", "depth")


class PastDepths(NamedTuple):
    """Those behind the base rate. Each is by lag and row, with the long run's markdowns after the lags."""

    depth: Floats
    familiar: Floats
    share: Floats  # of the base rate


@dataclass(frozen=True)
class History:
    """What rows' earlier weeks say, as if at full price and in an ordinary week. NaN where there were none."""

    base: Floats  # the log of the base rate, with the traffic of the row's own week
    rate: Floats
    by_lag: Floats  # by lag and row
    log_lifts: Floats  # by lag and row: what was taken out of those
    rates: dict[str, Floats]  # over other spans
    past_lift: Floats  # the log lift that was taken out of the base rate, but for the product's attributes
    past_depths: PastDepths


@dataclass(frozen=True)
class BaseRate:
    traffic: Traffic
    # The mean of a week's units, and of its depth. A product with little history is taken to sell as much at its own
    # price as others do at theirs, so its price says nothing of the response.
    newcomer: float
    usual_depth: float

    def history(self, rows: pd.DataFrame, response: Response) -> History:
        shape, week = response.curve.shapes(rows["product_group"]), rows["week_number"].to_numpy(dtype=int)
        own, depths = response.own.of(rows), floats(rows[PAST_DEPTHS]).T
        familiar = familiar_depths(depths)[1:]

        def log_lift(depth: Floats, familiar: Floats, planned_share: str) -> Floats:
            steepness = 1 + (response.correction.factor - 1) * np.nan_to_num(floats(rows[planned_share]))
            return own * steepness * response.faded(shape, depth, familiar)

        log_lifts = _table(log_lift(depths[lag - 1], familiar[lag - 1], f"was_planned_{lag}") for lag in LAGS)
        traffic = _table(self.traffic.at(shape, week - lag) for lag in LAGS)
        by_lag = _table(floats(rows[f"units_lag_{lag}"]) for lag in LAGS) * np.exp(-log_lifts - traffic)

        rates = {"rate_4": _mean(by_lag[:4]), "rate_8": _mean(by_lag), "log_rate_8": np.expm1(_mean(np.log1p(by_lag)))}
        lifts = {4: np.exp(log_lifts[:4] + traffic[:4]).mean(axis=0)}
        for weeks in WINDOWS:
            usual = np.exp(self.traffic.before(weeks).at(shape, week))
            share, marked_down, depth = (floats(rows[f"markdown_{name}_{weeks}"]) for name in _OF_MARKDOWNS)
            was_familiar = depth * share_faded(np.fmax(share * floats(rows[f"weeks_known_{weeks}"]), 1))
            lift = np.exp(log_lift(depth, was_familiar, f"was_planned_in_{weeks}"))
            extra = np.nan_to_num(share * marked_down) * (1 - 1 / lift)
            lifts[weeks] = usual * (1 + np.nan_to_num(share) * (lift - 1))
            rates[f"rate_{weeks}"] = np.maximum(floats(rows[f"units_mean_{weeks}"]) - extra, 0) / usual
            rates[f"full_price_rate_{weeks}"] = floats(rows[f"full_price_units_mean_{weeks}"]) / usual
            rates[f"log_rate_{weeks}"] = np.expm1(floats(rows[f"log_units_mean_{weeks}"])) / usual
        rates["markdown_rate"] = marked_down / lift / usual
        rates["log_rate_52"] = np.expm1(floats(rows["log_units_mean_52"]))
        last_year = own * response.curve.at(shape, floats(rows["depth_lag_52"])) + self.traffic.at(shape, week)
        rates["rate_last_year"] = floats(rows["units_lag_52"]) * np.exp(-last_year)
        for weeks in STYLE_WINDOWS:
            rates[f"style_rate_{weeks}"] = floats(rows[f"style_units_mean_{weeks}"]) / lifts[weeks]

        # From here on, the long run of a product with no past is the depth at which it starts.
        is_new = floats(rows["weeks_known_26"]) == 0
        depth = np.where(is_new, np.nan_to_num(floats(rows["depth"]), nan=self.usual_depth), depth)
        share, long_lift = np.where(is_new, 1, share), np.where(is_new, response.curve.at(shape, depth), np.log(lift))
        long_run, weight = self._long_run(rows, rates, self.newcomer / np.where(is_new, np.exp(long_lift), lifts[26]))
        shares = np.vstack([DECAY ** np.arange(len(LAGS))[:, None] * ~np.isnan(by_lag), weight])
        shares /= shares.sum(axis=0)
        rate = np.einsum("lr,lr->r", shares[:-1], np.fmax(by_lag, 0)) + shares[-1] * long_run
        shares[-1] *= np.nan_to_num(share)
        past_lift = np.einsum("lr,lr->r", shares[:-1], log_lifts) + shares[-1] * long_lift
        past = PastDepths(np.vstack([depths, depth]), np.vstack([familiar, was_familiar]), shares)
        base = np.log(rate) + self.traffic.at(shape, week)
        return History(base, rate, by_lag, log_lifts, rates, past_lift, past)

    def _long_run(self, rows: pd.DataFrame, rates: dict[str, Floats], usual: Floats) -> tuple[Floats, Floats]:
        """The rate over 26 weeks, as a gamma-Poisson posterior mean, and its weight."""
        weeks = floats(rows["weeks_known_26"])
        style_weeks = np.nan_to_num(floats(rows["count_sizes"])) * np.minimum(weeks, WINDOWS[0])
        style = _shrink(rates["style_rate_13"], style_weeks, usual, SHOP_UNITS)
        prior_units = np.where(floats(rows["count_sizes"]) > 1, STYLE_UNITS, SHOP_UNITS)
        rate = np.maximum(_shrink(rates["rate_26"], weeks, style, prior_units), LEAST_RATE)
        return rate, LONG_RUN_WEIGHT * (weeks + 1) + LONG_RUN_UNITS / rate


def _table(by_lag: Iterable[Floats]) -> Floats:
    """In single precision, as the features are, which halves the work on it."""
    return np.array(list(by_lag), dtype=np.float32)


def _shrink(rate: Floats, weeks: Floats, prior: Floats | float, prior_units: Floats | float) -> Floats:
    return (weeks * np.nan_to_num(rate) + prior_units) / (weeks + prior_units / prior)


def _mean(by_lag: Floats) -> Floats:
    count = (~np.isnan(by_lag)).sum(axis=0)
    return np.fmax(by_lag, 0).sum(axis=0) / np.where(count > 0, count, np.nan)
