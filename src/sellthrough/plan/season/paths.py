"""The best path of depths to an exit date, by dynamic programming.

The state is the option held and the demand met so far. Expected sales are a concave function of that
demand, since the stock runs out, so a week earns its price times the rise in that function. Values
are kept on a grid of demand and interpolated.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sellthrough.common.arrays import Floats, Ints, Mask

# Demand met so far, as a share of an item's reach. The tests hold its error to 0.2% of the stock's value.
GRID = np.linspace(0, 1, 49)
FINE_GRID = np.linspace(0, 1, 145)  # for a sell-through target, which puts a kink in the values
SKETCH_GRID = np.linspace(0, 1, 21)
# The weeks in which a path may move. The far ones are sparse, as they will be planned again before they come.
TURNS = (*range(1, 7), 8, 10, 12, 15, 18, 22, 26, 32, 38, 44)
LEAST_GAIN = 1e-5  # relative: above the rounding of the values, which are in single precision for speed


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
    # By option: starting with it changes no price, so it need stay only for `first_wait` weeks.
    is_waiting: Mask
    first_wait: int

    @property
    def weeks(self) -> int:
        return self.demand.shape[1]

    def first_step_values(self) -> Floats:
        """By option: the cash from starting with it and then following the best path."""
        start = np.zeros(len(self.reach))
        held = self._cash_to_come(0, self._turn_from(self.first_hold), start)
        return np.where(self.is_waiting, self._cash_to_come(0, self._turns[0], start), held)

    def path(self, first: Ints) -> Ints:
        """By week, the option on the best path from `first`."""
        each, option = np.arange(len(first)), first % self.price.shape[1]
        path = np.repeat(option[:, None], self.weeks, axis=1)
        met = self._demand_between(0, self._turns[0])[each, option]
        free_from = np.where(self.is_waiting[each, option], 0, self.first_hold)
        for week, following in zip(self._turns, self._turns[1:], strict=False):
            values = self._cash_to_come(week, following, met)
            stay, held_to = values[each, option], self._turn_from(week + self.hold)
            moves = values if held_to == following else self._cash_to_come(week, held_to, met)
            moves = np.where(self.can_move[each, option], moves, -np.inf)
            is_moving = (free_from <= week) & (moves.max(axis=1) > stay + LEAST_GAIN * np.abs(self.takings[:, -1]))
            is_moving &= self.demand[:, week].any(axis=1)
            option = np.where(is_moving, moves.argmax(axis=1), option)
            free_from[is_moving] = held_to
            met = met + self._demand_between(week, following)[each, option]
            path[:, week:] = option[:, None]
        return path

    @cached_property
    def _turns(self) -> list[int]:
        """And last the end."""
        weeks = {self.first_wait, self.first_hold, *TURNS}
        return [*sorted(week for week in weeks if self.first_wait <= week < self.weeks), self.weeks]

    def _turn_from(self, week: int) -> int:
        return next((turn for turn in self._turns if turn >= week), self.weeks)

    def _demand_between(self, week: int, end: int) -> Floats:
        """By option, as a share of the reach."""
        return self.demand[:, week:end].sum(axis=1) / self.reach[:, None]

    @cached_property
    def _worth(self) -> dict[int, Floats]:
        """By turn, option held, item and grid: the cash to come, plus the takings so far at that option's price.

        Counting the takings in makes holding an option a plain shift along the grid. The option comes first for speed.
        """
        banked = (self.price.T[:, :, None] * self.takings).astype(np.float32, order="C")
        worth: dict[int, Floats] = {self.weeks: self.closing.astype(np.float32) + banked}
        is_no_target, steps = np.transpose(~self.can_move.any(axis=1)), self._steps()
        for week in reversed(self._turns[:-1]):
            following, held_to = self._turn_from(week + 1), self._turn_from(week + self.hold)
            best = _shifted(worth[following], self._demand_between(week, following).T) - banked
            if held_to == following:
                move = best.copy()
            else:
                move = _shifted(worth[held_to], self._demand_between(week, held_to).T) - banked
            move[is_no_target] = -np.inf
            for held, to, barrier in steps:
                np.maximum(best[held], move[to] if barrier is None else move[to] + barrier, out=best[held])
            worth[week] = best + banked
        return worth

    def _steps(self) -> list[tuple[int, int, Floats | None]]:
        """The moves that any item may make. The barrier is -inf for those that may not, if they may go there at all."""
        is_barred = ~self.can_move & self.can_move.any(axis=1, keepdims=True)
        barriers = np.where(is_barred, -np.inf, 0).astype(np.float32)
        return [
            (held, to, barriers[:, held, to, None] if is_barred[:, held, to].any() else None)
            for held, to in np.argwhere(self.can_move.any(axis=0))
        ]

    def _cash_to_come(self, week: int, end: int, met: Floats) -> Floats:
        """By option: from holding it until a later turn, and then doing the best."""
        so_far = _interpolate(self.takings[:, None, :], met[:, None])
        later = _interpolate(self._worth[end].swapaxes(0, 1), met[:, None] + self._demand_between(week, end))
        return later - self.price * so_far


def _shifted(table: Floats, shift: Floats) -> Floats:
    """A table by option, item and grid, read further along by a share of the grid. It is flat beyond the end."""
    points = table.shape[2]
    rows, position = table.reshape(-1, points), np.minimum(shift, 1).ravel() * (points - 1)
    whole = position.astype(np.intp)
    padded = np.empty((len(rows), points + whole.max() + 1), table.dtype)
    padded[:, :points], padded[:, points:] = rows, rows[:, -1:]
    windows, each = sliding_window_view(padded, points, axis=1), np.arange(len(rows))
    below, shifted = windows[each, whole], windows[each, whole + 1]
    # In place, for speed: below + share * (above - below).
    shifted -= below
    shifted *= (position - whole).astype(table.dtype)[:, None]
    shifted += below
    return shifted.reshape(table.shape)


def _interpolate(table: Floats, at: Floats) -> Floats:
    """Read a table by item, option and grid at one point between 0 and 1 for each item and option."""
    position = np.minimum(at, 1) * (table.shape[2] - 1)
    below = np.minimum(position.astype(np.intp), table.shape[2] - 2)
    item, option = np.arange(len(at))[:, None], np.arange(table.shape[1])
    low, high = (table[item, option, below + up].astype(float) for up in (0, 1))
    return low + (position - below) * (high - low)
