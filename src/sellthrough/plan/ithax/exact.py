"""Equation 8 as an integer programme: the last resort for a small, lumpy catalogue."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from sellthrough.common.arrays import Floats, Ints
from sellthrough.plan.ithax.problem import F1_LIMIT, F2_LIMIT, OUT, Problem

MAX_ITEMS = 400
MAX_NODES = 5000  # a limit on work, not on time, so that the answer is the same on any machine
INSIDE = 0.999  # the share of each limit that may be used, which covers the solver's own tolerance


def solve_exactly(problem: Problem) -> Ints | None:
    """Any answer that is on target, or None.

    The variables are one binary per item and band, and then one threshold for each gap between distinct covers
    and for either end.
    """
    items, bands = problem.discount.shape
    if not 0 < items <= MAX_ITEMS:
        return None
    thresholds = len(np.unique(problem.cover)) + 1
    is_binary = np.arange(items * bands + thresholds) < items * bands
    result = milp(
        np.zeros(len(is_binary)),
        constraints=[*_in_order_of_cover(problem, thresholds), *_on_target(problem, thresholds)],
        integrality=is_binary,
        bounds=Bounds(0, np.where(is_binary, 1, bands - 1)),
        options={"node_limit": MAX_NODES},
    )
    if result.x is None:
        return None
    is_chosen = result.x[is_binary].reshape(items, bands) > 0.5
    return np.where(is_chosen.any(axis=1), is_chosen.argmax(axis=1), OUT)


def _in_order_of_cover(problem: Problem, thresholds: int) -> list[LinearConstraint]:
    """Thresholds rise with cover, and an item's band lies between those on either side of its cover."""
    items, bands = problem.discount.shape
    threshold_below, band = np.unique(problem.cover, return_inverse=True)[1], np.arange(bands)

    def per_item(weight_by_band: Floats | Ints, less_threshold: Ints | None = None) -> sparse.spmatrix:
        tail = np.zeros((items, thresholds)) if less_threshold is None else -np.eye(thresholds)[less_threshold]
        return sparse.hstack([sparse.kron(sparse.eye(items), [weight_by_band]), sparse.csr_matrix(tail)])

    rises = sparse.hstack([sparse.csr_matrix((thresholds - 1, items * bands)), np.diff(np.eye(thresholds), axis=0)])
    return [
        LinearConstraint(per_item(np.ones(bands)), problem.is_forced.astype(float), 1),
        LinearConstraint(per_item(band, threshold_below + 1), -np.inf, 0),
        # Taking `bands` off each weight frees an item that is not on sale from this one.
        LinearConstraint(per_item(band - bands, threshold_below), -bands, np.inf),
        LinearConstraint(rises, 0, np.inf),
    ]


def _on_target(problem: Problem, thresholds: int) -> list[LinearConstraint]:
    """Equation 8, the groups' targets and the budget. The depth, a ratio, is multiplied out."""

    def total(by_item_and_band: Floats, low: float, high: float) -> LinearConstraint:
        row = np.append(np.broadcast_to(by_item_and_band, problem.discount.shape), np.zeros(thresholds))
        scale = problem.value_target
        return LinearConstraint(row / scale, low / scale, high / scale)

    value, fixed_value = problem.value[:, None], problem.fixed_value.sum()
    value_range = 1 + INSIDE * F1_LIMIT * np.array([-1, 1])
    shallowest, deepest = problem.depth_target + INSIDE * F2_LIMIT * np.array([-1, 1])
    constraints = [
        total(value, *(problem.value_target * value_range - fixed_value)),
        total(problem.discount - shallowest * value, shallowest * fixed_value - problem.fixed_discount, np.inf),
        total(problem.discount - deepest * value, -np.inf, deepest * fixed_value - problem.fixed_discount),
    ]
    for pool, target in enumerate(problem.group_targets):
        in_pool = value * (problem.pool == pool)[:, None]
        constraints.append(total(in_pool, *(target * value_range - problem.fixed_value[pool])))
    if problem.spend is not None:
        constraints.append(total(problem.spend, -np.inf, INSIDE * problem.budget))
    return constraints
