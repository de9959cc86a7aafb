"""A style sells worse as its sizes sell out, beyond the sales of those sizes themselves."""

import numpy as np

from sellthrough.common.arrays import TINY, Floats

# Each size's demand goes with this power of the share of the style's sizes that is left: half the sizes sell 81% each.
BROKEN_RUN_POWER = 0.3


def demand_met(offered: Floats, sizes_left: Floats) -> Floats:
    """By size run and point: the demand that is really met, once so much would have been with today's sizes.

    `offered` rises from 0, and `sizes_left` is the share of those sizes that meeting all of it would leave.
    """
    pace = np.maximum(sizes_left, TINY) ** BROKEN_RUN_POWER
    needed = np.cumsum(np.diff(offered, axis=1) / ((pace[:, 1:] + pace[:, :-1]) / 2), axis=1)
    return np.array([np.interp(own, [0, *later], own) for own, later in zip(offered, needed, strict=True)])
