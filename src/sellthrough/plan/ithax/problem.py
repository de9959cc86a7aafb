"""What Ithax is asked, and how an answer is judged (equations 5 to 8)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sellthrough.common.arrays import Floats, Ints, Mask, sum_by

F1_LIMIT, F2_LIMIT = 0.05, 0.005  # equation 8
F1_TIGHT, F2_TIGHT = 0.001, 0.0005  # what the direct search aims at: 50 and 10 times closer
OUT = -1  # the band of an item that is not on sale
# A plan keeps this far inside a limit, so that it still passes when SQL sums it in another order.
LIMIT_SHARE, TIGHT_SHARE = 1 - 1e-6, 0.99
JUST_FITS = 1 + 1e-12  # so that an item worth exactly the room that is left is taken


@dataclass(frozen=True)
class Bands:
    """The bands with a depth above 0. Band b holds the covers in (edges[b], edges[b + 1]]."""

    edges: tuple[float, ...]
    depths: tuple[float, ...]

    @property
    def top(self) -> int:
        return len(self.depths) - 1

    def width(self, band: int) -> float:
        return self.edges[band + 1] - self.edges[band]


@dataclass(frozen=True)
class Problem:
    """Items (products or styles) in rising order of cover, and the targets that they must meet.

    An answer gives each item a band, or OUT. A pool is a group with its own stock value target;
    the last pool is everything else, and its target is what remains of the event's.
    """

    cover: Floats
    value: Floats
    discount: Floats  # by item and band: money taken off the item's stock
    pool: Ints
    is_forced: Mask  # inclusions whose depth Ithax chooses
    draw: Floats  # each item's place in the random order of Algorithm 2
    value_target: float
    depth_target: float
    group_targets: Floats
    fixed_value: Floats  # by pool: stock already priced by the merchandiser
    fixed_discount: float = 0.0
    spend: Floats | None = None  # by item and band: discount expected to be given away
    budget: float = np.inf

    @property
    def pools(self) -> int:
        return len(self.group_targets) + 1

    @cached_property
    def pool_targets(self) -> Floats:
        return np.append(self.group_targets, max(self.value_target - self.group_targets.sum(), 0))

    @cached_property
    def committed(self) -> Floats:
        """By pool, the stock value that is on sale whatever Ithax does."""
        return self.fixed_value + sum_by(self.pool, self.value * self.is_forced, self.pools)

    def judge(self, band: Ints) -> "Outcome":
        on = np.flatnonzero(band != OUT)
        return Outcome(
            self,
            self.fixed_value + sum_by(self.pool[on], self.value[on], self.pools),
            self.fixed_discount + float(self.discount[on, band[on]].sum()),
            0.0 if self.spend is None else float(self.spend[on, band[on]].sum()),
        )


@dataclass(frozen=True)
class Outcome:
    problem: Problem
    pool_values: Floats
    discount: float
    spend: float

    @property
    def value(self) -> float:
        return float(self.pool_values.sum())

    @property
    def depth(self) -> float:
        return self.discount / self.value if self.value else 0.0

    @property
    def f1(self) -> float:
        return abs(self.value / self.problem.value_target - 1)

    @property
    def f2(self) -> float:
        return abs(self.depth - self.problem.depth_target)

    @property
    def group_f1(self) -> float:
        return float(np.abs(self.pool_values[:-1] / self.problem.group_targets - 1).max(initial=0))

    @property
    def miss(self) -> float:
        """The worst error as a multiple of its limit: below 1 is on target."""
        overspend = self.spend - self.problem.budget
        return max(
            max(self.f1, self.group_f1) / F1_LIMIT,
            self.f2 / F2_LIMIT,
            1 + overspend / self.problem.value_target if overspend > 0 else 0,
        )

    @property
    def is_on_target(self) -> bool:
        return self.miss < LIMIT_SHARE

    @property
    def is_tight(self) -> bool:
        return self.is_on_target and self.f1 < TIGHT_SHARE * F1_TIGHT and self.f2 < TIGHT_SHARE * F2_TIGHT


def fill(value: Floats, queue: Ints, room: float) -> Ints:
    """Take items in the queue's order, passing over those that no longer fit."""
    taken = [queue[:0]]
    while len(queue := queue[value[queue] <= room * JUST_FITS]):
        running = np.cumsum(value[queue])
        count = max(int(np.searchsorted(running, room, side="right")), 1)
        taken.append(queue[:count])
        room, queue = room - running[count - 1], queue[count:]
    return np.concatenate(taken)
