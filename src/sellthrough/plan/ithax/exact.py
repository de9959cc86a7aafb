"""Equation 8 as an integer programme: the last resort for a small, lumpy catalogue."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from sellthrough.common.arrays import Floats, Ints
from sellthrough.plan.ithax.problem import F1_LIMIT, F2_LIMIT, OUT, Problem

MAX_ITEMS = 400
MAX_NODES = 5000  # a limit on work, not on time, so that the answer is the same on any machine
INSIDE = 0.999


def solve_exactly(problem: Problem) -> Ints | None:
    """Any answer that is on target, or None.

    There is one binary per item and band. After them comes one threshold per distinct cover, which
    rises with cover and lies between the bands of the items on either side of it.
    """
    count, bands = problem.discount.shape
    if not 0 < count <= MAX_ITEMS:
        return None
    covers, tie = np.unique(problem.cover, return_inverse=True)
    extra = len(covers) + 1

    def total(by_band: Floats, low: float, high: float) -> LinearConstraint:
        row = np.append(np.broadcast_to(by_band, (count, bands)), np.zeros(extra))
        scale = problem.value_target
        return LinearConstraint(row / scale, low / scale, high / scale)

    def per_item(weights: Floats | Ints, threshold: Ints | None = None) -> sparse.spmatrix:
        thresholds = np.zeros((count, extra)) if threshold is None else -np.eye(extra)[threshold]
        return sparse.hstack([sparse.kron(sparse.eye(count), [weights]), sparse.csr_matrix(thresholds)])

    value, fixed, level = problem.value[:, None], problem.fixed_value.sum(), np.arange(bands)
    slack = INSIDE * F1_LIMIT * np.array([-1, 1])
    low, high = problem.depth_target + INSIDE * F2_LIMIT * np.array([-1, 1])
    rises = sparse.hstack([sparse.csr_matrix((extra - 1, count * bands)), np.diff(np.eye(extra), axis=0)])
    constraints = [
        LinearConstraint(per_item(np.ones(bands)), problem.is_forced.astype(float), 1),
        LinearConstraint(per_item(level, tie + 1), -np.inf, 0),
        LinearConstraint(per_item(level - bands, tie), -bands, np.inf),
        LinearConstraint(rises, 0, np.inf),
        total(value, *(problem.value_target * (1 + slack) - fixed)),
        total(problem.discount - low * value, low * fixed - problem.fixed_discount, np.inf),
        total(problem.discount - high * value, -np.inf, high * fixed - problem.fixed_discount),
    ]
    for pool, target in enumerate(problem.group_targets):
        members = value * (problem.pool == pool)[:, None]
        constraints.append(total(members, *(target * (1 + slack) - problem.fixed_value[pool])))
    if problem.spend is not None:
        constraints.append(total(problem.spend, -np.inf, INSIDE * problem.budget))
    is_binary = np.arange(count * bands + extra) < count * bands
    result = milp(
        np.zeros(len(is_binary)),
        constraints=constraints,
        integrality=is_binary,
        bounds=Bounds(0, np.where(is_binary, 1, bands - 1)),
        options={"node_limit": MAX_NODES},
    )
    if result.x is None:
        return None
    chosen = result.x[is_binary].reshape(count, bands) > 0.5
    return np.where(chosen.any(axis=1), chosen.argmax(axis=1), OUT)
