"""What the coming weeks will show of an item's true appeal, and so what it is worth to wait.

A markdown cannot be taken back. A path that is fixed today would therefore cut too soon, as if no later plan could
answer to the sales. So each first step is valued over a few scenarios of appeal, in each of which the later steps
know it. Only the part of the doubt that sales will clear up in time is treated so.
"""

from typing import NamedTuple

import numpy as np

from sellthrough.common.arrays import TINY, Floats

# Gauss-Hermite: three points of a normal distribution, and their chances.
SCENARIOS, CHANCES = np.array([-np.sqrt(3), 0, np.sqrt(3)]), np.array([1 / 6, 2 / 3, 1 / 6])
USEFUL_SHARE = 2 / 3  # of the weeks left: what is learnt later comes too late. A third made less cash in simulation


class Doubt(NamedTuple):
    appeal: Floats  # by item and scenario: demand as a multiple of the forecast
    dispersion: Floats  # by item: that of its season's demand, within a scenario


def split_doubt(lasting: float, weekly: float, weeks_left: Floats, weekly_units: Floats) -> Doubt:
    """`weekly` is the dispersion of a week's demand, of which `lasting` is the part that carries on."""
    passing = weekly - lasting
    noise = (passing + 1 / (weekly_units + TINY)) / (USEFUL_SHARE * weeks_left)
    learnt = lasting**2 / (lasting + noise + TINY) * (1 - 1 / weeks_left)
    appeal = np.exp(np.sqrt(np.log1p(learnt))[:, None] * SCENARIOS)
    whole = lasting + passing / weeks_left
    return Doubt(appeal / (appeal @ CHANCES)[:, None], np.maximum((1 + whole) / (1 + learnt) - 1, TINY**0.5))
