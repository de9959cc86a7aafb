"""Ithax from start to finish: the published search, then whatever it takes to hit the targets."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from sellthrough.common.arrays import Ints
from sellthrough.plan.ithax import direct, published
from sellthrough.plan.ithax.exact import solve_exactly
from sellthrough.plan.ithax.polish import polish
from sellthrough.plan.ithax.problem import F1_TIGHT, OUT, Bands, Outcome, Problem
from sellthrough.plan.ithax.reach import is_ruled_out, value_range

MANY_ITEMS = 100  # from here on, a plan that is merely on target is not yet good enough
SKETCH_LAYOUTS = 3


@dataclass(frozen=True)
class Answer:
    band: Ints
    outcome: Outcome  # if not on target, the nearest that was found
    method: str
    trail: list[Outcome]  # of the published search


def solve(problem: Problem, bands: Bands, is_sketch: bool = False) -> Answer:
    """A sketch gives up after the first few layouts."""
    bands = _closed(bands, problem)
    first = published.search(problem, bands)
    best = Answer(first.band, first.trail[-1], "published", first.trail)
    if best.outcome.is_tight or (not best.outcome.is_on_target and is_ruled_out(problem)):
        return best
    least, most = value_range(problem)
    can_be_tight = least * (1 - F1_TIGHT) < problem.value_target < most * (1 + F1_TIGHT)
    layouts = chain(_starts(problem, bands, first), direct.slack_layouts(problem, bands))
    for tried, layout in enumerate(layouts):
        best = _better(best, polish(problem, layout).band(), "direct")
        is_small = np.count_nonzero(best.band != OUT) < MANY_ITEMS
        is_enough = best.outcome.is_on_target and (not can_be_tight or (is_small and tried >= 1))
        if best.outcome.is_tight or is_enough or (is_sketch and tried + 1 >= SKETCH_LAYOUTS):
            return best
    if not best.outcome.is_on_target and (band := solve_exactly(problem)) is not None:
        best = _better(best, band, "exact")
    return best


def _starts(problem: Problem, bands: Bands, first: published.Search) -> Iterator[direct.Layout]:
    if first.trail[-1].is_on_target:
        ceiling = np.searchsorted(problem.cover, first.bands.edges[-1], side="right")
        is_on = direct.choose(problem, np.arange(ceiling)[::-1], keep=first.band != OUT)
        yield direct.stretch(problem, first.bands, is_on)
    yield from direct.layouts(problem, bands)


def _better(best: Answer, band: Ints, method: str) -> Answer:
    outcome = best.outcome.problem.judge(band)
    if outcome.is_tight or outcome.miss < best.outcome.miss:
        return Answer(band, outcome, method, best.trail)
    return best


def _closed(bands: Bands, problem: Problem) -> Bands:
    """An open top band cannot be halved, so it ends at the highest cover there is."""
    if np.isfinite(bands.edges[-1]):
        return bands
    highest = problem.cover[np.isfinite(problem.cover)].max(initial=bands.edges[-2] + 1)
    return replace(bands, edges=(*bands.edges[:-1], float(highest)))
