"""A LightGBM that is grown a few trees at a time, against errors that change in between."""

from collections.abc import Callable
from typing import Any

import lightgbm as lgb
import numpy as np

from sellthrough.common.arrays import Floats
from sellthrough.demand.encoding import Encoding, repeatable

Errors = Callable[[Floats], tuple[Floats, Floats]]  # from the trees' scores to errors and their weights
_SHARED = {
    "objective": "none",
    "max_bin": 63,
    "min_data_per_group": 20,
    "feature_pre_filter": False,
    "bin_construct_sample_cnt": 12_000,
}


class Trees:
    def __init__(self, encoding: Encoding, matrix: Floats, names: list[str], params: dict[str, Any], seed: int) -> None:
        params = repeatable(seed) | _SHARED | params
        self.booster = lgb.Booster(params, encoding.dataset(matrix, names, params, label=np.zeros(len(matrix))))
        self.score: Floats = np.zeros(len(matrix))

    def grow(self, trees: int, errors: Errors) -> None:
        def gradients(score: Floats, _: lgb.Dataset) -> tuple[Floats, Floats]:
            error, weight = errors(score)
            return -weight * error, weight

        def keep(score: Floats, _: lgb.Dataset) -> tuple[str, float, bool]:
            self.score = score.copy()
            return "", 0, False

        for _ in range(trees):
            self.booster.update(fobj=gradients)
        self.booster.eval_train(keep)
