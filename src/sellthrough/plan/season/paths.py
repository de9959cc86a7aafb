"""The best path of depths to an exit date, by dynamic programming.

The state is the option held and the demand met so far. Expected sales are a concave function of that
demand, since the stock runs out, so a week earns its price times the rise in that function. Values
are kept on a grid of demand and interpolated.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sellthrough.common.arrays import TINY, Floats, Ints, Mask

# Demand met so far, as a share of an item's reach. The tests hold its error to 0.2% of the stock's value.
GRID = np.linspace(0, 1, 49)
FINE_GRID = np.linspace(0, 1, 145)  # for a sell-through target, which puts a kink in the values


@dataclass(frozen=True)
class Season:
    """Every table is by item first. `reach` is the demand at the end of the grid."""

    demand: Floats  # by week and option; 0 after the item's exit
    price: Floats  # by option, as a share of the full price
    reach: Floats
    takings: Floats  # on the grid: the cash so far, had everything sold at full price
    closing: Floats  # on the grid: the worth of what is left
    can_move: Mask  # by option held and option moved to
    first_hold: int  # weeks for which the first option stays
    hold: int  # and each later one

    @property
    def weeks(self) -> int:
        return self.demand.shape[1]

    def first_step_values(self) -> Floats:
        """By option: the cash from starting with it and then following the best path."""
        return self._keep_for(0, self.first_hold, np.zeros((len(self.reach), 1)))[:, :, 0]

    def path(self, first: Ints) -> Ints:
        """By week, the option on the best path from `first`."""
        each, path = np.arange(len(first)), []
        # By item: the option held, the demand met so far, and the first week in which it may move again.
        option = first % self.price.shape[1]
        met, free_from = np.zeros(len(first)), np.full(len(first), self.first_hold)
        for week in range(self.weeks):
            at = (met / self.reach)[:, None]
            stay = self._keep_for(week, 1, at)[each, option, 0]
            moves = np.where(self.can_move[each, option], self._keep_for(week, self.hold, at)[:, :, 0], -np.inf)
            is_moving = (free_from <= week) & (moves.max(axis=1) > stay + TINY * np.abs(stay))
            is_moving &= self.demand[:, week].any(axis=1)
            option = np.where(is_moving, moves.argmax(axis=1), option)
            free_from[is_moving] = week + self.hold
            met += self.demand[each, week, option]
            path.append(option)
        return np.column_stack(path)

    @cached_property
    def _worth(self) -> dict[int, Floats]:
        """By week, option held and grid: the cash to come, plus the takings so far at that option's price.

        Counting the takings in makes holding an option a plain shift along the grid.
        """
        banked = self.price[:, :, None] * self.takings[:, None, :]
        worth: dict[int, Floats] = {self.weeks: self.closing[:, None, :] + banked}
        grid = np.linspace(0, 1, self.takings.shape[1])[None, :]
        targets = np.flatnonzero(self.can_move.any(axis=(0, 1)))
        for week in range(self.weeks - 1, min(self.first_hold, self.weeks) - 1, -1):
            stay = self._shifted(worth, week, 1, grid) - banked
            move = stay.copy() if self.hold == 1 else self._shifted(worth, week, self.hold, grid) - banked
            for to in targets:
                np.maximum(stay, move[:, to, None, :], out=stay, where=self.can_move[:, :, to, None])
            worth[week] = stay + banked
        return worth

    def _keep_for(self, week: int, weeks: int, at: Floats) -> Floats:
        """The cash to come from holding each option for some weeks and then doing the best, at each point."""
        if week + weeks < self.first_hold:  # no choice is open yet
            weeks = self.first_hold - week
        so_far = _interpolate(self.takings[:, None, :], at[:, None, :])
        return self._shifted(self._worth, week, weeks, at) - self.price[:, :, None] * so_far

    def _shifted(self, worth: dict[int, Floats], week: int, weeks: int, at: Floats) -> Floats:
        """By item, option and point: the worth that is reached by holding the option for some weeks."""
        end = min(week + weeks, self.weeks)
        more = self.demand[:, week:end].sum(axis=1) / self.reach[:, None]
        return _interpolate(worth[end], at[:, None, :] + more[:, :, None])


def _interpolate(table: Floats, at: Floats) -> Floats:
    """Read a table by item, option and grid at points between 0 and 1 on its last axis."""
    points = table.shape[2]
    position = np.minimum(at, 1) * (points - 1)
    below = np.minimum(position.astype(np.intp), points - 2)
    share = position - below
    # From a place on the grid to a place in the flattened table, which is much faster to read.
    below += np.arange(0, table.size, points).reshape(*table.shape[:2], 1)
    low = table.take(below)
    return low + share * (table.take(below + 1) - low)
