"""From an exact price to one that a shop can show."""

import numpy as np

from sellthrough.common.arrays import TINY, Floats

_HALF_DOWN = 0.5 + 1e-6  # of a coin: a price that lies half-way goes to the customer, whatever floats make of it


def nearest_coin(price: Floats, decimals: int) -> Floats:
    coins = 10**decimals
    return np.ceil(price * coins - _HALF_DOWN) / coins


def down_to_ending(price: Floats, endings: str) -> Floats:
    """An ending of 0.99 comes round every 1, one of 4.99 every 10, and one of 90 every 100."""
    found = []
    for ending in map(float, endings.split()):
        period = 10.0 ** len(str(int(ending))) if ending >= 1 else 1.0
        found.append(np.floor((price - ending) / period + TINY) * period + ending)
    return np.max(found, axis=0)
