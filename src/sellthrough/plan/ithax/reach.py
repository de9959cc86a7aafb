"""The stock values and stock depths that an event can reach, if items could be split."""

import numpy as np

from sellthrough.common.arrays import Floats, sum_by
from sellthrough.plan.ithax.problem import F1_LIMIT, F2_LIMIT, Problem


def pool_ranges(problem: Problem) -> tuple[Floats, Floats]:
    """The least and the most stock value that each pool can hold."""
    return problem.committed, problem.fixed_value + sum_by(problem.pool, problem.value, problem.pools)


def value_range(problem: Problem) -> tuple[float, float]:
    """The same for the event, with its groups held to their own targets."""
    least, most = pool_ranges(problem)
    low = np.append(problem.group_targets * (1 - F1_LIMIT), 0)
    high = np.append(problem.group_targets * (1 + F1_LIMIT), np.inf)
    return float(np.clip(low, least, most).sum()), float(np.clip(high, least, most).sum())


def depth_range(problem: Problem, value: float) -> tuple[float, float]:
    """The shallowest and deepest stock depth at a stock value."""
    value = max(float(np.clip(value, *value_range(problem))), 1e-9)
    shallowest = problem.fixed_discount + _least(problem, problem.discount.min(axis=1), value)
    deepest = problem.fixed_discount - _least(problem, -problem.discount.max(axis=1), value)
    return shallowest / value, deepest / value


def is_ruled_out(problem: Problem) -> bool:
    """True only where no search could succeed, so that none is run."""
    least, most = pool_ranges(problem)
    lows = np.append(least[:-1], value_range(problem)[0])
    highs = np.append(most[:-1], value_range(problem)[1])
    targets = np.append(problem.group_targets, problem.value_target)
    if (lows >= targets * (1 + F1_LIMIT)).any() or (highs <= targets * (1 - F1_LIMIT)).any():
        return True
    values = problem.value_target * (1 + F1_LIMIT * np.linspace(-1, 1, 5))
    if problem.spend is not None and _least(problem, problem.spend.min(axis=1), values[0]) > problem.budget:
        return True
    shallowest, deepest = depth_range(problem, problem.value_target)
    if shallowest <= problem.depth_target <= deepest:
        return False
    ranges = np.array([depth_range(problem, value) for value in values])
    return not ranges[:, 0].min() - F2_LIMIT < problem.depth_target < ranges[:, 1].max() + F2_LIMIT


def _least(problem: Problem, cost: Floats, value: float) -> float:
    """The smallest total cost of items that bring the event to a stock value."""
    free = np.flatnonzero(~problem.is_forced)
    free = free[np.argsort(cost[free] / problem.value[free])]
    before = np.cumsum(problem.value[free]) - problem.value[free]
    taken = np.clip((value - problem.committed.sum() - before) / problem.value[free], 0, 1)
    return float(cost[problem.is_forced].sum() + taken @ cost[free])
