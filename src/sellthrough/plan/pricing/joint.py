"""Choose together the options of items that draw on one stock: a style in several zones.

What one zone sells is not there for the others, so their gains do not add up. A few of a cluster's items at a time
become one item of the knapsack, with an option for each combination of theirs. That is exact for a cluster of up to
MOST_TOGETHER items. A larger one takes turns, and each turn keeps or betters the last.
"""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
import pandas as pd

from sellthrough.common.arrays import Floats, Ints, Mask, sum_by
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.knapsack import Limit, best_choice, total_of

MOST_TOGETHER, SWEEPS = 3, 2
MOST_CELLS = 1e7  # products times combinations. Beyond it, fewer items go together
Worth = Callable[[Ints], Floats]  # from each item's option to each product's gain


def pooled_outcome(event: Event, demand: Floats, factor: Floats, weeks: float | Floats) -> tuple[Floats, Floats]:
    """Each product's units, and what they cost the locations outside the event. The tables have one column.

    `demand` is over so many `weeks`, and `factor` times a week's.
    """
    assert event.forecasts is not None
    pools, others = event.pools, event.pools.others(demand[:, 0], factor[:, 0])[:, None]
    loss = pools.outside_loss(event.forecasts, event.terms.objective, demand, others, factor, weeks)
    return pools.sales(event.forecasts, demand, others, weeks), loss


def best_joint_choice(
    event: Event, worth: Worth, free: Mask, bonus: Floats, limits: Sequence[Limit], choice: Ints
) -> Ints:
    """By item. `choice` is within the limits, and holds for the items that are not free.

    `bonus` and the limits' weights are by free item and option. The first is -inf for an option that is not open.
    """
    items, choice = np.flatnonzero(free), choice % bonus.shape[1]
    cluster = pd.Series(event.pools.cluster[items])
    rank, size = cluster.groupby(cluster).cumcount().to_numpy(), cluster.map(cluster.value_counts()).to_numpy()
    options = np.flatnonzero(np.isfinite(bonus).any(axis=0))
    together = _how_many_together(event, len(options), size.max())
    combinations = np.array(list(product(options, repeat=together)))
    row, clusters = pd.factorize(cluster)
    turns, unchanged = 1 if size.max() <= together else size.max(), 0
    for turn in range(1 if turns == 1 else SWEEPS * turns):
        seat = (rank + turn) % size
        # By cluster and seat: the item's place among the free ones, or -1.
        seated = np.full((len(clusters), together), -1)
        seated[row[seat < together], seat[seat < together]] = np.flatnonzero(seat < together)
        table = _Table(seated, combinations, choice[items])
        gain = table.summed(bonus, closed=-np.inf)
        for at in np.flatnonzero(np.isfinite(gain).any(axis=0)):
            tried = choice.copy()
            tried[items] = table.taking(np.full(len(seated), at))
            gain[:, at] += sum_by(event.pools.cluster[event.item], np.nan_to_num(worth(tried)), len(choice))[clusters]
        best = table.taking(best_choice(gain, list(map(table.limit, limits)), table.start, event.is_sketch))
        unchanged = unchanged + 1 if (best == choice[items]).all() else 0
        choice[items] = best
        if unchanged == turns:
            break
    return choice


def _how_many_together(event: Event, options: int, largest: int) -> int:
    most = min(largest, MOST_TOGETHER - event.is_sketch)
    return max(count for count in range(1, most + 1) if count == 1 or len(event.item) * options**count <= MOST_CELLS)


class _Table:
    """From tables by free item and option to those by cluster and combination, and back."""

    def __init__(self, seated: Ints, combinations: Ints, current: Ints) -> None:
        self._seated, self._combinations, self._current = seated, combinations, current
        self._is_taken = seated >= 0
        # An empty seat has the first option, so that no combination comes twice.
        now = np.where(self._is_taken, current[seated], combinations[0])
        self.start = (now[:, None, :] == combinations).all(axis=2).argmax(axis=1)

    def summed(self, table: Floats, closed: float = 0.0) -> Floats:
        total = np.zeros((len(self._seated), len(self._combinations)))
        for item, is_taken, option in zip(self._seated.T, self._is_taken.T, self._combinations.T, strict=True):
            total += np.where(is_taken[:, None], table[item][:, option], np.where(option == option[0], 0, closed))
        return total

    def limit(self, limit: Limit) -> Limit:
        weight = self.summed(limit.weight)
        standing = total_of(limit.weight, self._current) - total_of(weight, self.start)
        return Limit(weight, limit.low - standing, limit.high - standing)

    def taking(self, combination: Ints) -> Ints:
        """By free item, its option."""
        option = self._current.copy()
        option[self._seated[self._is_taken]] = self._combinations[combination][self._is_taken]
        return option
