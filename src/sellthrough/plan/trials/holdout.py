"""The randomised holdout."""

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Mask, draws

HELD_IN_A_BLOCK = 2


def draw_holdout(ids: pd.Series, strata: list[np.ndarray], share: float, *salt: object) -> Mask:
    """Shuffle within strata, then take rows at a fixed interval from a random start.

    Each row's chance is exactly `share`, and each stratum, like the whole, is within one row of it.
    """
    order = np.lexsort([draws(ids, "holdout", *salt), *strata[::-1]])
    start = draws(["start"], "holdout", *salt)[0]
    is_held = np.empty(len(ids), dtype=bool)
    is_held[order] = np.diff(np.floor(start + share * np.arange(len(ids) + 1))) > 0
    return is_held


def draw_matched(ids: pd.Series, strata: list[np.ndarray], forecast: Floats, share: float, *salt: object) -> Mask:
    """With the same chances and counts, but spread evenly from the least forecast to the greatest.

    Each stratum is cut into blocks of like forecast. A block's rows are taken at a fixed interval in that order, and
    the blocks' starts are a Latin hypercube: where one takes a weak row, another takes a strong one.
    """
    if not len(ids):
        return np.zeros(0, dtype=bool)
    order = np.lexsort([draws(ids, "tie", *salt), forecast, *strata[::-1]])
    keys = [key[order] for key in strata] or [np.zeros(len(ids))]
    place = pd.Series(order).groupby(keys).cumcount().to_numpy()
    firsts = np.flatnonzero(place % np.ceil(HELD_IN_A_BLOCK / share) == 0)
    sizes = np.diff(firsts, append=len(ids))
    # How many each block gives.
    start = draws(["start"], "holdout", *salt)[0]
    counts = np.diff(np.floor(start + share * np.append(firsts, len(ids)))).astype(int)
    firsts, sizes, counts = firsts[counts > 0], sizes[counts > 0], counts[counts > 0]
    # And which.
    names = ids.to_numpy()[order[firsts]]
    starts = (draws(names, "slice", *salt).argsort().argsort() + draws(names, "start", *salt)) / max(len(names), 1)
    block = np.repeat(np.arange(len(counts)), counts)
    turn = np.arange(len(block)) - (np.cumsum(counts) - counts)[block]
    is_held = np.zeros(len(ids), dtype=bool)
    is_held[order[firsts[block] + ((turn + starts[block]) * sizes[block] / counts[block]).astype(int)]] = True
    return is_held
