"""The best path of depths to an exit date, by dynamic programming.

The state is the option held and the demand met so far. Expected sales are a concave function of that
demand, since the stock runs out, so a week earns its price times the rise in that function. Values
are kept on a grid of demand and interpolated.

A promotion changes the prices for a stretch of weeks, and a delivery changes that function. The state then moves to
the demand that would have sold as much from the larger stock, as those who found the shelf empty do not come back.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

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


class Stretch(NamedTuple):
    """The weeks up to the next one. Its tables take the place of the season's."""

    first_week: int
    price: Floats
    takings: Floats
    entry: Floats | None = None  # on the grid: where each state of the stretch before lies in this one


def entry_between(before: Floats, after: Floats) -> Floats:
    """From the takings on the grid before a delivery and after it."""
    grid = np.linspace(0, 1, before.shape[1])
    entry = np.tile(grid, (len(before), 1))
    for item in np.flatnonzero((before != after).any(axis=1)):
        entry[item] = np.minimum(np.interp(before[item], after[item], grid), grid)
    return entry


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
    later: Sequence[Stretch] = ()  # in order
    change_cost: Floats | None = None  # of each move after the first step
    opens: Floats | None = None  # by option: the first week in which a path may move to it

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
        met = self._hold(0, self._turns[0], np.zeros(len(first)))[1][each, option]
        free_from = np.where(self.is_waiting[each, option], 0, self.first_hold)
        for week, following in zip(self._turns, self._turns[1:], strict=False):
            values = self._cash_to_come(week, following, met)
            stay, held_to = values[each, option], self._turn_from(week + self.hold)
            moves = values if held_to == following else self._cash_to_come(week, held_to, met)
            moves = np.where(self.can_move[each, option], moves - self._move_costs(week), -np.inf)
            is_moving = (free_from <= week) & (
                moves.max(axis=1) > stay + LEAST_GAIN * np.abs(self._stretches[-1].takings[:, -1])
            )
            is_moving &= self.demand[:, week].any(axis=1)
            option = np.where(is_moving, moves.argmax(axis=1), option)
            free_from[is_moving] = held_to
            met = self._hold(week, following, met)[1][each, option]
            path[:, week:] = option[:, None]
        return path

    @cached_property
    def _turns(self) -> list[int]:
        """And last the end."""
        weeks = {self.first_wait, self.first_hold, *TURNS, *(stretch.first_week for stretch in self.later)}
        return [*sorted(week for week in weeks if self.first_wait <= week < self.weeks), self.weeks]

    def _turn_from(self, week: int) -> int:
        return next((turn for turn in self._turns if turn >= week), self.weeks)

    def _demand_between(self, week: int, end: int) -> Floats:
        """By option, as a share of the reach."""
        return self.demand[:, week:end].sum(axis=1) / self.reach[:, None]

    @cached_property
    def _stretches(self) -> list[Stretch]:
        return [Stretch(0, self.price, self.takings), *self.later]

    def _parts(self, week: int, end: int) -> Iterator[tuple[int, Floats, Floats | None]]:
        """For each stretch in these weeks: its number, its demand by option, and the next one's entry if it ends."""
        for at, (own, following) in enumerate(zip(self._stretches, [*self.later, None], strict=True)):
            first, last = max(week, own.first_week), min(end, following.first_week if following else end)
            if first < last:
                entry = following.entry if following and following.first_week == last else None
                yield at, self._demand_between(first, last), entry

    def _move_costs(self, week: int) -> Floats:
        """By option, and infinite for one that is not open yet."""
        costs = np.zeros(self.price.shape) if self.opens is None else np.where(self.opens > week, np.inf, 0)
        return costs if self.change_cost is None else costs + self.change_cost[:, None]

    @cached_property
    def _worth(self) -> dict[int, Floats]:
        """By turn, option held, item and grid: the cash to come. The option comes first for speed."""
        # With the takings so far at an option's price counted in, holding it is a plain shift along the grid.
        banked = [(own.price.T[:, :, None] * own.takings).astype(np.float32, order="C") for own in self._stretches]
        worth: dict[int, Floats] = {self.weeks: np.broadcast_to(self.closing.astype(np.float32), banked[0].shape)}

        def held_until(week: int, end: int) -> Floats:
            cash = worth[end]
            for at, demand, entry in reversed(list(self._parts(week, end))):
                cash = _shifted((cash if entry is None else _entered(cash, entry)) + banked[at], demand.T) - banked[at]
            return cash

        is_no_target, steps = np.transpose(~self.can_move.any(axis=1)), self._steps()
        for week in reversed(self._turns[:-1]):
            following, held_to = self._turn_from(week + 1), self._turn_from(week + self.hold)
            best, costs = held_until(week, following), np.where(is_no_target, np.inf, self._move_costs(week).T)
            move = (best if held_to == following else held_until(week, held_to)) - costs[:, :, None].astype(np.float32)
            for held, to, barrier in steps:
                np.maximum(best[held], move[to] if barrier is None else move[to] + barrier, out=best[held])
            worth[week] = best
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
        cash, later = self._hold(week, end, met)
        return cash + _interpolate(self._worth[end].swapaxes(0, 1), later)

    def _hold(self, week: int, end: int, met: Floats) -> tuple[Floats, Floats]:
        """By option: the cash from holding it over these weeks, and the state after them."""
        cash, met = np.zeros(self.price.shape), met[:, None]
        for at, demand, entry in self._parts(week, end):
            _, price, takings, _ = self._stretches[at]
            cash += price * (_interpolate(takings[:, None], met + demand) - _interpolate(takings[:, None], met))
            met = met + demand if entry is None else _interpolate(entry[:, None], met + demand)
        return cash, met


def _entered(table: Floats, entry: Floats) -> Floats:
    """A table by option, item and grid, read at other points of the grid."""
    position = entry * (entry.shape[1] - 1)
    below, item = np.minimum(position.astype(np.intp), entry.shape[1] - 2), np.arange(len(entry))[:, None]
    low, high = table[:, item, below], table[:, item, below + 1]
    return np.ascontiguousarray(low + (position - below).astype(table.dtype) * (high - low))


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
