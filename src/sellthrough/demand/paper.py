"""The paper's model (section 4.1): one LightGBM on winsorised log sales, monotone in depth."""

from dataclasses import dataclass

import lightgbm as lgb
import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, floats
from sellthrough.demand.counts import estimate_dispersion
from sellthrough.demand.encoding import Encoding, repeatable
from sellthrough.demand.spread import Spread

TREES = 200


@dataclass(frozen=True)
class PaperModel:
    encoding: Encoding
    trees: lgb.Booster
    smearing: float  # the mean of a logarithm understates the mean; this factor restores it
    dispersion: float
    spread: Spread

    @classmethod
    def fit(cls, rows: pd.DataFrame, winsor_share: float, seed: int) -> "PaperModel":
        encoding, units = Encoding.learn(rows), floats(rows["units_sold"])
        matrix = np.column_stack([floats(rows["depth"]).astype(np.float32), encoding.matrix(rows)])
        params = repeatable(seed) | {
            "learning_rate": 0.07,
            "num_leaves": 63,
            "max_bin": 127,
            "monotone_constraints": [1] + [0] * len(encoding.columns),
        }
        target = np.log1p(np.minimum(units, np.quantile(units, 1 - winsor_share)))
        data = encoding.dataset(matrix, ["depth", *encoding.columns], params, label=target)
        trees = lgb.train(params, data, TREES)
        step = max(len(units) // 50_000, 1)
        fitted, units = np.exp(trees.predict(matrix[::step])), units[::step]
        smearing = float((units + 1).sum() / fitted.sum())
        mean = np.maximum(fitted * smearing - 1, 0)
        return cls(encoding, trees, smearing, estimate_dispersion(units, mean), Spread.measure(units, mean))

    def demand(self, rows: pd.DataFrame, depths: Floats) -> Floats:
        """Mean demand of each row at each of its depths."""
        features = self.encoding.matrix(rows)
        return np.column_stack([self._predict(features, depth)[1] for depth in depths.T])

    def forecast(self, rows: pd.DataFrame) -> tuple[Floats, Floats]:
        """The point forecast and the mean, at the depth that each row had."""
        return self._predict(self.encoding.matrix(rows), floats(rows["depth"]))

    def steps(self) -> Floats:
        """0, and each depth from which some tree answers differently. The trees see depths as float32."""
        nodes = self.trees.trees_to_dataframe()
        limits = floats(nodes.loc[nodes["split_feature"] == self.trees.feature_name()[0], "threshold"])
        nearest = limits.astype(np.float32)
        just_above = np.where(nearest > limits, nearest, np.nextafter(nearest, np.float32(np.inf)))
        return np.unique(np.append(just_above[just_above > 0], 0)).astype(np.float64)

    def boosters(self) -> dict[str, lgb.Booster | None]:
        return {"demand": self.trees}

    def _predict(self, features: Floats, depth: Floats) -> tuple[Floats, Floats]:
        fitted = np.exp(self.trees.predict(np.column_stack([depth.astype(np.float32), features])))
        return np.maximum(fitted - 1, 0), np.maximum(fitted * self.smearing - 1, 0)
