"""Close the last gap to the targets by local search: the best single move, or pair of moves, at a time."""

from dataclasses import dataclass

import numpy as np

from sellthrough.common.arrays import TINY, Floats, Ints
from sellthrough.plan.ithax.direct import Layout
from sellthrough.plan.ithax.problem import F1_LIMIT, F1_TIGHT, F2_LIMIT, F2_TIGHT, Outcome, Problem

MAX_STEPS = 30
TOGGLES = 90  # on either side: items tried in, and items tried out
SHIFTS = np.array([1, 2, 3, 4, 5, 6, 8, 12, 20, 40, 100])  # the numbers of items by which an edge is tried either way
PAIRS_JUDGED = 12  # of the most promising, at each step
LEAST_PROGRESS = 0.999  # a step must leave less than this share of the error
NONE = -1


@dataclass(frozen=True)
class _Moves:
    """A move takes an item in or out, or puts a cut at a new position. The first does nothing.

    Every field is by move. The amounts are what it changes.
    """

    item: Ints
    cut: Ints
    position: Ints
    pool: Ints
    value: Floats
    discount: Floats
    spend: Floats


def polish(problem: Problem, layout: Layout) -> Layout:
    """Aim for the tight limits. Failing that, trade one error for another within equation 8."""
    layout = _descend(problem, layout, F1_TIGHT, F2_TIGHT)
    if problem.judge(layout.band()).is_on_target:
        return layout
    return _descend(problem, layout, F1_LIMIT, F2_LIMIT)


def _descend(problem: Problem, layout: Layout, f1_scale: float, f2_scale: float) -> Layout:
    outcome = problem.judge(layout.band())
    for _ in range(MAX_STEPS):
        if outcome.is_tight and outcome.group_f1 < 2 * F1_TIGHT:
            break
        moves = _moves(problem, layout, outcome)
        errors = _pair_errors(outcome, moves, f1_scale, f2_scale)
        best = np.argpartition(errors.ravel(), min(PAIRS_JUDGED, errors.size - 1))[:PAIRS_JUDGED]
        # Two moves can touch the same item, so each promising pair is judged afresh.
        for pair in best[np.argsort(errors.ravel()[best], kind="stable")]:
            tried = _apply(layout, moves, divmod(int(pair), len(errors)))
            judged = problem.judge(tried.band())
            if _pair_errors(judged, _STAY, f1_scale, f2_scale)[0, 0] < errors[0, 0] * LEAST_PROGRESS:
                layout, outcome = tried, judged
                break
        else:
            break
    return layout


def _pair_errors(outcome: Outcome, moves: _Moves, f1_scale: float, f2_scale: float) -> Floats:
    """By first move and second move: the sum of the squared errors after both, each as a multiple of its scale."""
    problem = outcome.problem

    def paired(change: Floats) -> Floats:
        return change[:, None] + change

    value = outcome.value + paired(moves.value)
    depth = (outcome.discount + paired(moves.discount)) / np.maximum(value, TINY)
    errors = ((value / problem.value_target - 1) / f1_scale) ** 2
    errors += ((depth - problem.depth_target) / f2_scale) ** 2
    if len(problem.group_targets):
        # The square of each pool's gap after two steps, multiplied out. The last pool has no target of its own.
        weight = np.append(1 / (problem.group_targets * min(2 * f1_scale, F1_LIMIT)), 0)
        gap = (outcome.pool_values - problem.pool_targets) * weight
        step = moves.value * weight[moves.pool]
        same_pool = moves.pool[:, None] == moves.pool
        errors += gap @ gap + paired(step * (step + 2 * gap[moves.pool])) + 2 * np.outer(step, step) * same_pool
    if problem.spend is not None:
        over = (outcome.spend + paired(moves.spend) - problem.budget) / max(problem.budget, TINY)
        errors += np.where(over > 0, 1 + (over / F1_TIGHT) ** 2, 0)
    np.fill_diagonal(errors[1:, 1:], np.inf)  # no move twice
    return errors


def _moves(problem: Problem, layout: Layout, outcome: Outcome) -> _Moves:
    level, on = layout.levels(), np.flatnonzero(layout.is_on)
    items = _toggles(problem, layout, outcome)
    sign = np.where(layout.is_on[items], -1, 1)
    at = np.searchsorted(on, layout.cuts)  # by cut, its place among the items on sale
    cut, to = _shifts(at, len(on))

    def changes(by_band: Floats | None) -> Floats:
        if by_band is None:
            return np.zeros(1 + len(items) + len(cut))
        # By place and cut: what the items before that place gain by going one band deeper.
        steps = np.vstack([np.zeros(len(at)), np.cumsum(np.diff(by_band[on], axis=1), axis=0)])
        return np.concatenate([[0], sign * by_band[items, level[items]], steps[at[cut], cut] - steps[to, cut]])

    def column(of_toggles: Floats | Ints | int, of_shifts: Ints | int, stay: int) -> np.ndarray:
        parts = [np.array([stay]), np.broadcast_to(of_toggles, len(items)), np.broadcast_to(of_shifts, len(cut))]
        return np.concatenate(parts)

    return _Moves(
        item=column(items, NONE, NONE),
        cut=column(NONE, cut, NONE),
        position=column(0, np.append(on, len(level))[to], 0),
        pool=column(problem.pool[items], 0, 0),
        value=column(sign * problem.value[items], 0, 0),
        discount=changes(problem.discount),
        spend=changes(problem.spend),
    )


def _shifts(at: Ints, count_on_sale: int) -> tuple[Ints, Ints]:
    """By shift: the cut that it moves, and the place that it goes to, never past the next cut."""
    limits = np.concatenate([[0], at, [count_on_sale]])
    cut = np.repeat(np.arange(len(at)), 2 * len(SHIFTS))
    to = (at[:, None] + np.concatenate([-SHIFTS, SHIFTS])).ravel()
    fits = (limits[cut] <= to) & (to <= limits[cut + 2])
    return cut[fits], to[fits]


def _toggles(problem: Problem, layout: Layout, outcome: Outcome) -> Ints:
    """Items at the fast-selling end of the selection, and items worth about what a pool is short."""
    start = int(np.argmax(layout.is_on & ~problem.is_forced)) if len(layout.is_on) else 0
    gap = np.abs(outcome.pool_values - problem.pool_targets)[problem.pool]
    found = []
    for side in (layout.is_on, ~layout.is_on):
        items = np.flatnonzero(side & ~problem.is_forced & (problem.pool_targets[problem.pool] > 0))
        for key, count in (
            (np.abs(items - start), TOGGLES),
            (np.abs(problem.value[items] - gap[items]), TOGGLES // 3),
        ):
            found.append(items if len(items) <= count else items[np.argpartition(key, count)[:count]])
    return np.unique(np.concatenate(found))


def _apply(layout: Layout, moves: _Moves, pair: tuple[int, int]) -> Layout:
    is_on, cuts = layout.is_on.copy(), layout.cuts.copy()
    for move in set(pair):
        if moves.item[move] != NONE:
            is_on[moves.item[move]] ^= True
        elif moves.cut[move] != NONE:
            cuts[moves.cut[move]] = moves.position[move]
    return Layout(is_on, np.sort(cuts))


_STAY = _Moves(*[np.array([value]) for value in (NONE, NONE, 0, 0, 0.0, 0.0, 0.0)])
