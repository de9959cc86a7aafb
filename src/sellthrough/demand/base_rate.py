"""A product's own recent rate of sale with the discounts taken out: the level model's starting point."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, floats
from sellthrough.demand.curve import Curve

LAGS, WINDOWS, DECAY = range(1, 9), (13, 26), 0.75
# The level model sees these through the rates made from them, and is quicker for not seeing them twice.
ABSORBED = {
    *(f"units_lag_{lag}" for lag in LAGS[1:]),
    *(f"depth_lag_{lag}" for lag in LAGS[2:]),
    *(f"{kind}units_mean_{weeks}" for kind in ("", "log_", "markdown_", "full_price_") for weeks in WINDOWS),
    "markdown_depth_13",
    "weeks_known_13",
}


@dataclass(frozen=True)
class BaseRate:
    curve: Curve
    newcomer: float  # the rate assumed with no history; the level model corrects it by the attributes

    def base(self, rows: pd.DataFrame) -> Floats:
        """The log of the base rate."""
        code = self.curve.codes(rows["product_group"])
        return self._base(rows, code, self._recent(rows, code)[0])

    def describe(self, rows: pd.DataFrame) -> tuple[Floats, dict[str, Floats]]:
        """The same, and features that set other spans of history against it."""
        code = self.curve.codes(rows["product_group"])
        plain, log_lift = self._recent(rows, code)
        base = self._base(rows, code, plain)
        logs = np.log1p(plain)
        log_mean = _mean(logs)
        spans = {"1": plain[:1], "2": plain[1:2], "4": plain[:4], "8": plain}
        rates = {f"rate_{name}": _mean(span) for name, span in spans.items()}
        for weeks in WINDOWS:
            rates[f"rate_{weeks}"] = self._window(rows, code, weeks)
            rates[f"full_price_rate_{weeks}"] = floats(rows[f"full_price_units_mean_{weeks}"])
            rates[f"log_rate_{weeks}"] = np.expm1(floats(rows[f"log_units_mean_{weeks}"]))
        rates["log_rate_8"] = np.expm1(log_mean)
        rates["markdown_rate"] = floats(rows["markdown_units_mean_26"]) / self._lift(rows, code, 26)
        rate = np.exp(base) + 0.25
        return base, {name: (other + 0.25) / rate for name, other in rates.items()} | {
            "base_rate": base,
            "volatility": _mean(logs**2) - log_mean**2,
            "recent_lift": log_lift[:4].mean(axis=0),
        }

    def _recent(self, rows: pd.DataFrame, code: Ints) -> tuple[Floats, Floats]:
        """By lag and row: units as if at full price, and the log lift that was taken out."""
        log_lift = np.array([self.curve.at(code, floats(rows[f"depth_lag_{lag}"])) for lag in LAGS])
        return np.array([floats(rows[f"units_lag_{lag}"]) for lag in LAGS]) * np.exp(-log_lift), log_lift

    def _base(self, rows: pd.DataFrame, code: Ints, plain: Floats) -> Floats:
        anchor = np.nan_to_num(self._window(rows, code, 26), nan=self.newcomer)
        anchor_weight = 0.02 + 0.03 * floats(rows["weeks_known_26"])
        weights = DECAY ** np.arange(len(LAGS))[:, None] * ~np.isnan(plain)
        total = np.nansum(weights * plain, axis=0) + anchor_weight * anchor
        return np.log(total / (weights.sum(axis=0) + anchor_weight) + 0.05)

    def _window(self, rows: pd.DataFrame, code: Ints, weeks: int) -> Floats:
        marked_down = floats(rows[f"markdown_share_{weeks}"]) * floats(rows[f"markdown_units_mean_{weeks}"])
        extra = np.nan_to_num(marked_down) * (1 - 1 / self._lift(rows, code, weeks))
        return floats(rows[f"units_mean_{weeks}"]) - extra

    def _lift(self, rows: pd.DataFrame, code: Ints, weeks: int) -> Floats:
        return np.exp(self.curve.at(code, floats(rows[f"markdown_depth_{weeks}"])))


def _mean(by_lag: Floats) -> Floats:
    count = (~np.isnan(by_lag)).sum(axis=0)
    return np.nansum(by_lag, axis=0) / np.where(count > 0, count, np.nan)
