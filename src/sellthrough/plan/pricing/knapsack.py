"""The multiple-choice knapsack: one option per item, the most gain, and totals kept within limits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from sellthrough.common.arrays import Floats, Ints

CORE_ITEMS = 60  # up to this many, the answer is exact
GOOD_ENOUGH = 1e-4  # the share of the gain that may be left when the bound proves that no more is
MAX_NODES = 2000


@dataclass(frozen=True)
class Limit:
    """The chosen options' weights must sum to between low and high."""

    weight: Floats
    low: float
    high: float

    def excess(self, choice: Ints) -> float:
        """Above 0 if the sum is too high, below 0 if too low."""
        total = _sum(self.weight, choice)
        return total - float(np.clip(total, self.low, self.high))


def best_choice(gain: Floats, limits: Sequence[Limit], start: Ints) -> Ints:
    """`gain` is -inf for an option that is not open. `start` is within the limits, and is the fallback.

    Each limit gets a shadow price, by bisection. That settles all but the items that are close to a
    tie, and an exact solver settles those.
    """
    gain = gain - np.take_along_axis(gain, start[:, None], axis=1)
    gain[np.arange(len(start)), start] = 1e-9  # a tie moves nothing
    if not limits or not len(start):
        return gain.argmax(axis=1)
    choice, priced, bound, _ = _relax(gain, limits)

    def worth(tried: Ints | None) -> float:
        fits = tried is not None and not any(limit.excess(tried) for limit in limits)
        return _sum(gain, tried) if tried is not None and fits else -np.inf

    if len(start) > CORE_ITEMS and worth(choice) >= bound - GOOD_ENOUGH * abs(bound):
        return choice
    rivals = np.where(np.arange(gain.shape[1]) == choice[:, None], -np.inf, priced)
    closeness = np.argsort(priced.max(axis=1) - rivals.max(axis=1), kind="stable")
    best = max([start, choice], key=worth)
    for size in (CORE_ITEMS, 4 * CORE_ITEMS, 16 * CORE_ITEMS):
        solved = _solve_core(gain, limits, choice, closeness[:size])
        if solved is not None and worth(solved) > -np.inf:
            return max([best, solved], key=worth)
    return best


def shadow_prices(gain: Floats, limits: Sequence[Limit]) -> list[float]:
    """What one more unit of each limit is worth."""
    return _relax(gain - gain.max(axis=1, keepdims=True), limits).prices


class _Relaxed(NamedTuple):
    choice: Ints
    priced: Floats  # the gains net of the shadow prices
    bound: float  # on the total gain
    prices: list[float]


def _relax(gain: Floats, limits: Sequence[Limit]) -> _Relaxed:
    if not limits:
        choice = gain.argmax(axis=1)
        return _Relaxed(choice, gain, _sum(gain, choice), [])
    *inner, limit = limits

    def at(price: float) -> _Relaxed:
        return _relax(gain - price * limit.weight, inner)

    free = at(0)
    side = np.sign(limit.excess(free[0]))
    if side == 0:
        return free._replace(prices=[*free.prices, 0.0])
    scale = side * np.abs(gain[np.isfinite(gain)]).mean() / max(np.abs(limit.weight).mean(), 1e-12)
    low, high = _bracket(lambda log: side * limit.excess(at(scale * np.exp(log))[0]) > 0)
    price = scale * np.exp(high)
    outside, (inside, priced, bound, prices) = at(scale * np.exp(low))[0], at(price)
    # Tied items all switch at the same price, so switch only as many as the limit needs.
    tied = np.flatnonzero(outside != inside)
    steps = np.abs(limit.weight[tied, outside[tied]] - limit.weight[tied, inside[tied]])
    spared = tied[np.searchsorted(np.cumsum(steps), abs(limit.excess(outside))) + 1 :]
    inside[spared] = outside[spared]
    return _Relaxed(inside, priced, bound + price * (limit.high if side > 0 else limit.low), [*prices, price])


def _bracket(is_too_low: Callable[[float], bool]) -> tuple[float, float]:
    low, high = -20.0, 20.0
    for _ in range(22):
        middle = (low + high) / 2
        low, high = (middle, high) if is_too_low(middle) else (low, middle)
    return low, high


def _solve_core(gain: Floats, limits: Sequence[Limit], choice: Ints, core: Ints) -> Ints | None:
    items, options = np.nonzero(np.isfinite(gain[core]))
    one_each = sparse.csr_matrix((np.ones(len(items)), (items, np.arange(len(items)))))
    constraints = [LinearConstraint(one_each, 1, 1)]
    for limit in limits:
        rest = _sum(limit.weight, choice) - _sum(limit.weight[core], choice[core])
        weight = limit.weight[core[items], options]
        scale = max(np.abs(weight).mean(), 1e-12)
        # The margin covers the solver's own tolerance.
        low, high = (limit.low - rest) / scale + 1e-5, (limit.high - rest) / scale - 1e-5
        constraints.append(LinearConstraint(weight / scale, low, high))
    gains = gain[core[items], options]
    result = milp(
        -gains / max(np.abs(gains).mean(), 1e-12),
        constraints=constraints,
        integrality=np.ones(len(items)),
        bounds=Bounds(0, 1),
        options={"node_limit": MAX_NODES, "mip_rel_gap": 0 if len(core) == len(choice) else 1e-3},
    )
    if result.x is None:
        return None
    solved, taken = choice.copy(), result.x > 0.5
    solved[core[items[taken]]] = options[taken]
    return solved


def _sum(table: Floats, choice: Ints) -> float:
    return float(table[np.arange(len(choice)), choice].sum())
