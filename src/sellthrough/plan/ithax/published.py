"""Algorithms 1 to 5 of Loh et al. (KDD 2022), with the levers of their section 6.1.1."""

from dataclasses import dataclass, replace

import numpy as np

from sellthrough.common.arrays import Ints
from sellthrough.plan.ithax.problem import JUST_FITS, OUT, Bands, Outcome, Problem, fill

MIN_WIDTH = 3.0  # the paper's w, in weeks of cover
MAX_ITERATIONS = 50  # the paper's events took at most 25
SAME_DEPTH = 1e-4  # a step that moves the stock depth by less has stalled


@dataclass(frozen=True)
class Search:
    band: Ints
    bands: Bands
    trail: list[Outcome]


def search(problem: Problem, bands: Bands) -> Search:
    """Algorithm 1: allocate depths and move the bands in turn, until on target or bottomed out."""
    trail: list[Outcome] = []
    target = bands.top
    while True:
        band = allocate_depths(problem, bands)
        trail.append(outcome := problem.judge(band))
        if outcome.is_on_target or len(trail) == MAX_ITERATIONS:
            break
        if outcome.depth > problem.depth_target:
            moved = make_shallower(bands, bands.top)
        else:
            has_stalled = len(trail) > 1 and abs(outcome.depth - trail[-2].depth) <= SAME_DEPTH
            moved = make_deeper(bands, target, has_stalled)
        if moved is None:
            break
        bands, target = moved
    return Search(band, bands, trail)


def allocate_depths(problem: Problem, bands: Bands) -> Ints:
    """Algorithm 2, once per pool: fill the stock value from the deepest band down."""
    # Items are in order of cover, so a band is a run of positions.
    starts = np.searchsorted(problem.cover, bands.edges, side="right")
    band = np.full(len(problem.cover), OUT)
    forced = np.flatnonzero(problem.is_forced)
    band[forced] = np.searchsorted(starts[1:-1], forced, side="right")
    for pool, room in enumerate(problem.pool_targets - problem.committed):
        for b in range(bands.top, -1, -1):
            span = slice(starts[b], starts[b + 1])
            members = starts[b] + np.flatnonzero((problem.pool[span] == pool) & ~problem.is_forced[span])
            members = members[problem.value[members] <= room * JUST_FITS]
            if problem.value[members].sum() > room:
                members = fill(problem.value, members[np.argsort(problem.draw[members])], room)
            band[members] = b
            room -= problem.value[members].sum()
    return band


def make_shallower(bands: Bands, target: int, min_width: float = MIN_WIDTH) -> tuple[Bands, int] | None:
    """Algorithm 3: halve a band, and move those above it down. None if no band can be halved."""
    found = _adjustable_from(bands, target, min_width)
    if found is None:
        return None
    return _move(bands, slice(found + 1, None), -bands.width(found) / 2), found


def make_deeper(bands: Bands, target: int, has_stalled: bool) -> tuple[Bands, int] | None:
    """Algorithm 4: widen the top band, upwards while that helps and then at a lower band's cost."""
    if target == bands.top and not has_stalled:
        return _move(bands, slice(-1, None), bands.width(target) / 2), target
    found = _adjustable_from(bands, min(target, bands.top - 1), MIN_WIDTH)
    if found is None:
        return None
    return _move(bands, slice(found + 1, -1), -bands.width(found) / 2), found


def is_adjustable(bands: Bands, band: int, min_width: float = MIN_WIDTH) -> bool:
    """Algorithm 5. `Bands` holds no band of depth 0, which leaves the test of width."""
    return bands.width(band) / 2 >= min_width


def _adjustable_from(bands: Bands, start: int, min_width: float) -> int | None:
    return next((band for band in range(start, -1, -1) if is_adjustable(bands, band, min_width)), None)


def _move(bands: Bands, which: slice, by: float) -> Bands:
    edges = np.array(bands.edges, dtype=float)
    edges[which] += by
    return replace(bands, edges=tuple(edges.tolist()))
