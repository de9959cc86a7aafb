"""The default model: demand = base rate x level x price response.

The level is a LightGBM that sees everything but this week's depth. The response is a rising curve,
steepened or flattened for each product by a second LightGBM that sees only stable attributes.
Depth enters through the curve alone, so demand is monotone in it.
"""

from dataclasses import dataclass

import lightgbm as lgb
import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, floats
from sellthrough.demand.base_rate import ABSORBED, BaseRate
from sellthrough.demand.curve import Curve
from sellthrough.demand.encoding import Encoding
from sellthrough.demand.point import PointForecast
from sellthrough.demand.spread import Spread


@dataclass(frozen=True)
class SplitModel:
    encoding: Encoding
    base_rate: BaseRate
    level: lgb.Booster
    curve: Curve
    sensitivity: lgb.Booster | None
    smearing: float  # gives back the units that winsorising took out
    dispersion: float
    spread: Spread
    point: PointForecast

    def demand(self, rows: pd.DataFrame, depths: Floats) -> Floats:
        """Mean demand of each row at each of its depths."""
        return self._mean(rows, depths, *level_inputs(self.encoding, self.base_rate, rows))

    def forecast(self, rows: pd.DataFrame) -> tuple[Floats, Floats]:
        """The point forecast and the mean, at the depth that each row had."""
        base, names, matrix = level_inputs(self.encoding, self.base_rate, rows)
        mean = self._mean(rows, floats(rows[["depth"]]), base, names, matrix)[:, 0]
        return self.point.predict(rows, base, matrix, mean), mean

    def _mean(self, rows: pd.DataFrame, depths: Floats, base: Floats, names: list[str], matrix: Floats) -> Floats:
        level = base + self.level.predict(matrix, num_threads=1)
        lift = self.curve.at(self.curve.codes(rows["product_group"])[:, None], depths)
        marked_down = np.flatnonzero(lift.any(axis=1))
        if self.sensitivity is not None and len(marked_down):
            score = self.sensitivity.predict(matrix[np.ix_(marked_down, stable_columns(names))], num_threads=1)
            lift[marked_down] *= steepness(np.asarray(score))[:, None]
        return self.smearing * np.exp(level[:, None] + lift)

    def boosters(self) -> dict[str, lgb.Booster | None]:
        return {"level": self.level, "response": self.sensitivity}


def steepness(score: Floats) -> Floats:
    return np.exp(np.clip(score, -2, 1.2))


def stable_columns(names: list[str]) -> Ints:
    """What may change the response. Recent sales may not: they are why the discount was given."""
    stable = ("product_id", "product_group", "full_price")
    return np.flatnonzero([name in stable or name.startswith(("attr_", "planned_")) for name in names])


def level_inputs(encoding: Encoding, base_rate: BaseRate, rows: pd.DataFrame) -> tuple[Floats, list[str], Floats]:
    """The level model's offset, feature names and features."""
    base, rates = base_rate.describe(rows)
    kept = [name for name in encoding.columns if name not in ABSORBED]
    matrix = np.empty((len(rows), len(kept) + len(rates)), dtype=np.float32, order="F")
    matrix[:, : len(kept)] = encoding.matrix(rows, kept)
    for at, values in enumerate(rates.values(), len(kept)):
        matrix[:, at] = values
    return base, [*kept, *rates], matrix
