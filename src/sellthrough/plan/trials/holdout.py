"""The randomised holdout."""

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Mask, draws


def draw_holdout(ids: pd.Series, strata: list[np.ndarray], share: float, *salt: object) -> Mask:
    """Shuffle within strata, then take rows at a fixed interval from a random start.

    Each row's chance is exactly `share`, and each stratum, like the whole, is within one row of it.
    """
    order = np.lexsort([draws(ids, "holdout", *salt), *strata[::-1]])
    start = draws(["start"], "holdout", *salt)[0]
    is_held = np.empty(len(ids), dtype=bool)
    is_held[order] = np.diff(np.floor(start + share * np.arange(len(ids) + 1))) > 0
    return is_held
