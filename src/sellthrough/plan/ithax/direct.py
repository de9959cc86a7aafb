"""The direct search: choose items for the stock value, then stretch the bands for the depth."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from sellthrough.common.arrays import TINY, Floats, Ints, Mask
from sellthrough.plan.ithax.problem import F1_LIMIT, OUT, Bands, Problem, fill

RESTARTS = 24  # random orders of the items, tried when nothing else has worked
BISECTIONS = 32
DROPPED_BAND_COST = 0.3  # leaving out a band of the worst sellers counts like stretching the edges by a third
SLACK_TRIES = (-0.5, 0.5, -0.98, 0.98)  # shares of the limit on f1 by which the stock value is aimed off its target
EXTREME_WEIGHTS = (0.5, 0.8, 0.999999)  # how far an order follows a key of _extremes, and not cover
MAX_STRETCH = 30.0  # as a logarithm: enough to put any cover in any band


@dataclass(frozen=True)
class Layout:
    """An answer that cannot break the order: band b + 1 starts at the item at position cuts[b]."""

    is_on: Mask
    cuts: Ints
    distance: float = 0.0  # from the user's bands

    def levels(self) -> Ints:
        """By item, the band that its position lies in, whether it is on sale or not."""
        sizes = np.diff(self.cuts, prepend=0, append=len(self.is_on))
        return np.repeat(np.arange(len(sizes)), sizes)

    def band(self) -> Ints:
        return np.where(self.is_on, self.levels(), OUT)


def layouts(problem: Problem, bands: Bands) -> Iterator[Layout]:
    """Starting points, from the nearest to the user's bands to the farthest."""
    nearest = []
    for dropped, ceiling in enumerate(bands.edges[:0:-1]):
        is_on = choose(problem, _worst_sellers_first(problem, ceiling))
        layout = stretch(problem, bands, is_on)
        nearest.append((layout.distance + DROPPED_BAND_COST * dropped, dropped, layout))
        cannot_be_beaten = min(nearest)[0] <= DROPPED_BAND_COST * (dropped + 1)
        if cannot_be_beaten or problem.cover[is_on].max(initial=0) > ceiling:
            break
    yield from (layout for *_, layout in sorted(nearest))
    for queue in _other_queues(problem, bands):
        yield from _stretches(problem, bands, choose(problem, queue))


def choose(problem: Problem, queue: Ints, share: float = 1.0, keep: Mask | None = None) -> Mask:
    """Fill each pool to a share of its target, from the front of the queue."""
    is_on = problem.is_forced.copy() if keep is None else keep.copy()
    queue = queue[~is_on[queue]]
    for pool, target in enumerate(problem.pool_targets):
        used = problem.fixed_value[pool] + problem.value[is_on & (problem.pool == pool)].sum()
        is_on[fill(problem.value, queue[problem.pool[queue] == pool], share * target - used)] = True
    return is_on


def stretch(problem: Problem, bands: Bands, is_on: Mask) -> Layout:
    """Scale all inner edges by one factor, found by bisection, so that the depth meets its target."""
    on = np.flatnonzero(is_on)
    finite = problem.cover[np.isfinite(problem.cover)]
    # An included zero-seller needs a finite cover for an edge to pass it.
    cover = np.minimum(problem.cover[on], 2 * finite.max(initial=1))
    inner = np.array(bands.edges[1:-1])
    # By number of items on sale and band: their discount, were they all in that band.
    running = np.vstack([np.zeros(bands.top + 1), np.cumsum(problem.discount[on], axis=0)])
    needed = problem.depth_target * (problem.fixed_value.sum() + problem.value[on].sum())
    each = np.arange(bands.top + 1)

    def excess(cuts: Ints) -> float:
        """How far the discount is above what the depth target needs."""
        ends = np.concatenate([[0], cuts, [len(on)]])
        return problem.fixed_discount + (running[ends[1:], each] - running[ends[:-1], each]).sum() - needed

    def cuts_at(log_factor: float) -> Ints:
        return np.searchsorted(cover, inner * np.exp(log_factor), side="right")

    low, high = _bisect(lambda at: excess(cuts_at(at)), -MAX_STRETCH, MAX_STRETCH)
    deep, shallow = cuts_at(low), cuts_at(high)

    # Items of equal cover cross an edge all at once, so the last step parts them.
    def between(share: float) -> Ints:
        return np.round(deep + share * (shallow - deep)).astype(int)

    cuts = min(map(between, _bisect(lambda at: excess(between(at)), 0, 1)), key=lambda c: abs(excess(c)))
    return Layout(is_on, np.append(on, len(is_on))[cuts], abs(low))


def slack_layouts(problem: Problem, bands: Bands) -> Iterator[Layout]:
    """Starting points that spend the slack in f1, for a depth or budget that nothing else reaches."""
    for share in 1 + F1_LIMIT * np.array(SLACK_TRIES):
        for key in _extremes(problem):
            yield from _stretches(problem, bands, choose(problem, np.argsort(key, kind="stable"), share))


def _stretches(problem: Problem, bands: Bands, is_on: Mask) -> Iterator[Layout]:
    yield stretch(problem, bands, is_on)
    if problem.spend is not None:
        # Deep cuts cost more than shallow ones save, so bands so wide that two hold everything cost least.
        edges = np.exp(np.linspace(-1, 1, len(bands.edges)) * MAX_STRETCH / 1.5)
        yield stretch(problem, Bands(tuple(edges), bands.depths), is_on)


def _bisect(falling: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
    """The two sides of the point where a falling function crosses 0."""
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > 0 else (low, middle)
    return low, high


def _worst_sellers_first(problem: Problem, ceiling: float) -> Ints:
    """Down from the ceiling, as Algorithm 2 goes; then up from it, as Algorithm 4 does."""
    split = int(np.searchsorted(problem.cover, ceiling, side="right"))
    return np.concatenate([np.arange(split)[::-1], np.arange(split, len(problem.cover))])


def _extremes(problem: Problem) -> list[Floats]:
    """Sort keys that put first the items that rules let go deepest, shallowest or cheapest."""
    keys = [-problem.discount[:, -1], problem.discount[:, 0]]
    if problem.spend is not None:
        depths = problem.discount.sum(axis=0) / max(problem.value.sum(), TINY)
        keys.insert(0, problem.spend[:, np.abs(depths - problem.depth_target).argmin()])
    return [(key / problem.value).round(4) for key in keys]


def _other_queues(problem: Problem, bands: Bands) -> Iterator[Ints]:
    """Orders in which to take items, each further from that of cover."""
    count = len(problem.cover)
    usual = np.argsort(_worst_sellers_first(problem, bands.edges[-1])) / max(count, 1)
    for weight in EXTREME_WEIGHTS:
        for key in _extremes(problem):
            rank = np.searchsorted(np.sort(key), key) / max(count, 1)
            yield np.argsort(weight * rank + (1 - weight) * usual, kind="stable")
    # With lumpy values it matters which of the large items are in, so try them early in the queue.
    rng = np.random.default_rng(0)
    for restart in range(RESTARTS):
        yield np.argsort(rng.exponential(size=count) / problem.value ** (restart % 3), kind="stable")
