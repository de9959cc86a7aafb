"""The point forecast that WAPE scores. WAPE is least at the median, which the mean does not give.

It blends the median around the split model's mean with trees on winsorised log sales that are
monotone in depth, as the paper's are. The two err differently on real promotions. Prices use the
mean alone, because those trees also learn who was discounted.
"""

from dataclasses import dataclass

import lightgbm as lgb
import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, floats
from sellthrough.demand.encoding import Encoding, repeatable
from sellthrough.demand.paper import PaperModel
from sellthrough.demand.spread import Spread

TREES, USUAL_BLEND, SMALL_ROWS = 80, 0.55, 30_000
SECOND_OPINION_SHARE = 0.5
BASE_SHARE = 0.7  # a promotion's volume follows the base rate less than in proportion
_HISTORY = ["units_lag_2", "log_units_mean_13", "log_units_mean_26", "full_price_units_mean_13"]
_HISTORY += ["full_price_units_mean_26", "markdown_units_mean_26"]
_OF_DEPTH = {"depth": 1, "depth_change": 1, "price": -1}  # each with its monotone constraint


@dataclass(frozen=True)
class PointForecast:
    trees: lgb.Booster
    spread: Spread
    blend: float  # the weight of the trees
    second_opinion: PaperModel | None = None  # for a small shop, where a few spikes can mislead any one model

    @classmethod
    def fit(
        cls,
        rows: pd.DataFrame,
        encoding: Encoding,
        inputs: tuple[Floats, list[str], Floats],
        winsorised: Floats,
        mean: Floats,
        recency: Floats,
        seed: int,
    ) -> "PointForecast":
        base, names, matrix = inputs
        names = [*_OF_DEPTH, *_HISTORY, *names]
        is_small = len(rows) < SMALL_ROWS
        params = repeatable(seed) | {
            "learning_rate": 0.06 if is_small else 0.12,
            "num_leaves": int(np.clip(len(rows) // 500, 4, 63)),
            "feature_fraction": 0.8 if is_small else 0.35,
            "lambda_l2": 10,
            "max_bin": 63,
            "bin_construct_sample_cnt": 12_000,
            "monotone_constraints": [_OF_DEPTH.get(name, 0) for name in names],
        }
        # WAPE counts units, so large weeks weigh more; but a small shop has few rows to spare.
        weight = recency * (np.minimum(mean, np.quantile(mean, 0.98)) + 1) ** (0.2 if is_small else 0.6)
        label = np.log1p(winsorised) - _offset(base)
        data = encoding.dataset(_widen(rows, matrix), names, params, label=label, weight=weight / weight.mean())
        return cls(lgb.train(params, data, TREES), Spread.measure(floats(rows["units_sold"]), mean), USUAL_BLEND)

    def predict(self, rows: pd.DataFrame, base: Floats, matrix: Floats, mean: Floats) -> Floats:
        direct = _offset(base) + self.trees.predict(_widen(rows, matrix), num_threads=1)
        median = np.log1p(self.spread.around(mean)[1])
        point = self.blend * direct + (1 - self.blend) * median
        if self.second_opinion is not None:
            point += SECOND_OPINION_SHARE * (np.log1p(self.second_opinion.forecast(rows)[0]) - point)
        return np.maximum(np.expm1(point), 0)


def _offset(base: Floats) -> Floats:
    return BASE_SHARE * np.logaddexp(0, base)


def _widen(rows: pd.DataFrame, matrix: Floats) -> Floats:
    depth = np.nan_to_num(floats(rows["depth"]))
    of_depth = [depth, depth - floats(rows["depth_lag_1"]), floats(rows["full_price"]) * (1 - depth)]
    return np.hstack([np.column_stack([*of_depth, floats(rows[_HISTORY])]), matrix], dtype=np.float32)
