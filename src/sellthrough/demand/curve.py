"""The shape of the price response: log lift against depth, rising, and otherwise free."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from scipy.optimize import nnls

from sellthrough.common.arrays import Floats, Ints

STEP, SEGMENTS = 0.05, 20
MAX_GROUPS = 16  # the groups with most markdowns get a shape of their own; the rest share one
MIN_SLOPE = 0.05  # so that a deeper cut always sells strictly more
# Beliefs before any data, as standard deviations of the slope. They decide only where history is silent.
USUAL_SLOPE, SLOPE_SPREAD, BEND_SPREAD, GROUP_SPREAD = 1.5, 10.0, 0.8, 0.2
SCALE_SPREAD = 0.4


@dataclass(frozen=True)
class Curve:
    groups: list[str]
    heights: Floats  # by group, with the shared shape last, and by knot

    @classmethod
    def usual(cls, groups: list[str]) -> "Curve":
        return cls(groups, np.tile(USUAL_SLOPE * STEP * np.arange(SEGMENTS + 1), (len(groups) + 1, 1)))

    def codes(self, product_group: pd.Series) -> Ints:
        seen, names = pd.factorize(product_group)
        return (pd.Index(self.groups, dtype="str").get_indexer(names) % len(self.heights))[seen]

    def at(self, code: Ints, depth: Floats) -> Floats:
        """Log lift over full price. An unknown depth counts as none."""
        knot, past = _locate(depth)
        below = self.heights[code, knot]
        return below + past * (self.heights[code, knot + 1] - below)

    def refit(self, code: Ints, depth: Floats, scale: Floats, error: Floats, weight: Floats, stratum: Ints) -> "Curve":
        """One step of penalised least squares towards explaining `error`, the rows' relative errors.

        Each stratum gets a free level, so only rows that were alike before the week are compared.
        That keeps what the level model has missed about marked-down products out of the response.
        """
        knot, past = _locate(depth)
        rows, shapes = np.arange(len(code)), len(self.heights)
        at = code * (SEGMENTS + 1) + knot
        design = sparse.csr_matrix(
            (np.concatenate([scale * (1 - past), scale * past]), (np.tile(rows, 2), np.concatenate([at, at + 1]))),
            shape=(len(rows), self.heights.size),
        )
        strata = sparse.csr_matrix((weight, (stratum, rows)))
        totals = np.maximum(np.bincount(stratum, weight), 1e-9)
        within = (strata @ design).toarray()
        hessian = (design.T @ design.multiply(weight[:, None])).toarray() - within.T @ (within / totals[:, None])
        pull = design.T @ (weight * (error - ((strata @ error) / totals)[stratum])) + hessian @ self.heights.ravel()

        # The unknowns are the slopes, so that rising is a plain bound.
        rise = np.kron(np.eye(shapes), STEP * np.tri(SEGMENTS + 1, SEGMENTS, -1))
        prior, prior_pull = _prior(shapes, np.diff(self.heights[-1]) / STEP)
        hessian, pull = rise.T @ hessian @ rise + prior, rise.T @ pull + prior_pull
        root = linalg.cholesky(hessian)
        target = linalg.solve_triangular(root, pull - MIN_SLOPE * hessian.sum(axis=1), trans="T")
        slopes = MIN_SLOPE + nnls(root, target, maxiter=100 * len(pull))[0]
        return Curve(self.groups, (rise @ slopes).reshape(shapes, -1))


def _locate(depth: Floats) -> tuple[Ints, Floats]:
    position = np.clip(np.nan_to_num(depth), 0, 0.999) / STEP
    knot = position.astype(int)
    return knot, position - knot


def _prior(shapes: int, shared_slopes: Floats) -> tuple[Floats, Floats]:
    """The shared shape bends little and keeps near the usual slope; a group keeps near a multiple of it."""
    each, shared = np.eye(SEGMENTS), np.eye(shapes)[-1:]
    apart = np.eye(shapes)[:-1] - shared
    bend = np.diff(each, axis=0)
    precision = np.kron(shared.T @ shared, bend.T @ bend / BEND_SPREAD**2 + each / SLOPE_SPREAD**2)
    own_shape = GROUP_SPREAD**2 * np.linalg.inv(bend.T @ bend + 0.2 * each)
    precision += np.kron(
        apart.T @ apart, np.linalg.inv(own_shape + SCALE_SPREAD**2 * np.outer(shared_slopes, shared_slopes))
    )
    return precision, np.kron(shared[0], np.full(SEGMENTS, USUAL_SLOPE / SLOPE_SPREAD**2))
