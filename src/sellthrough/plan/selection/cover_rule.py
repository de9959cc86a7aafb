"""Prices by cover alone, for an event that lacks a target: what its holdout gets, and what the optimiser has to beat.

With no target at all, each item gets its cover's band as that is written. With some, Ithax hits those, and takes the
missing ones from what the bands would have given.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import F1_LIMIT, F2_LIMIT, LIMIT_SHARE, OUT
from sellthrough.plan.ithax.reach import depth_range, value_range
from sellthrough.plan.ithax.solve import Answer
from sellthrough.plan.selection.targets import Items, Search, run_ithax
from sellthrough.plan.ticket_prices import staying_prices

# If the bands' own figure cannot be had, others are tried: these multiples of the stock value, or these places in the
# range of stock depths.
VALUE_TRIES, DEPTH_TRIES = (1, 1 / 2, 2, 1 / 4, 1 / 10, 1 / 30), (0.5, 0.2, 0.02)
NUDGE = 1e-7  # of a week: less than the precision of cover


def run_cover_rule(event: Event, items: Items) -> Search:
    band = _as_written(event, items)
    if event.terms.stock_value_target is None and event.terms.stock_depth_target is None and event.groups.empty:
        return _within_budget(event, items, band)
    # What sells fast enough goes on sale only if the targets cannot be met without it.
    is_fast = items.is_open & ~items.is_forced & (items.cover <= event.bands.edges[0])
    items = _within_the_bands(event, items)
    if is_fast.any() and (items.is_open & ~is_fast).any():
        search = _with_stand_ins(event, replace(items, is_open=items.is_open & ~is_fast), band)
        if meets_targets(event, search):
            return search
    return _with_stand_ins(event, items, band)


def _with_stand_ins(event: Event, items: Items, band: Ints) -> Search:
    """The first search that meets the event's own targets, or else the first of all."""
    searches = []
    for value, depth in _stand_in_targets(event, items, band):
        searches.append(run_ithax(event, items, value, depth))
        if meets_targets(event, searches[-1]):
            return searches[-1]
    return searches[0]


def meets_targets(event: Event, search: Search) -> bool:
    """Those that the event has."""
    terms, outcome = event.terms, search.answer.outcome
    if not terms.is_open:
        return outcome.is_on_target
    f1 = max(0 if terms.stock_value_target is None else outcome.f1, outcome.group_f1)
    f2 = 0 if terms.stock_depth_target is None else outcome.f2
    is_close = max(f1 / F1_LIMIT, f2 / F2_LIMIT) < LIMIT_SHARE
    return is_close and outcome.spend <= outcome.problem.budget and search.group is None


def _as_written(event: Event, items: Items) -> Ints:
    """By item. Cover beyond the last band, even that of stock that does not sell at all, gets the deepest.

    An item that the shop has already cut as far as its band is left alone.
    """
    band = np.minimum(np.searchsorted(event.bands.edges, items.cover) - 1, event.bands.top)
    own_price = staying_prices(event)[1]
    band_price = event.column("full_price") * (1 - event.ladder[band[event.item]])
    band = np.where(event.any(own_price > band_price + event.coin / 2), band, OUT)
    return np.where(items.is_open, np.maximum(band, np.where(items.is_forced, 0, OUT)), OUT)


def _within_budget(event: Event, items: Items, band: Ints) -> Search:
    """The worst sellers come first. If even what must be on sale is too dear, it takes its least depths."""
    budget = np.inf if event.terms.markdown_budget is None else event.terms.markdown_budget
    problem, order = items.problem(np.ones(len(band), dtype=bool), 0, 0, pd.Series(), budget)
    band, is_wanted, is_forced = band.copy(), band != OUT, items.is_forced & items.is_open
    spend = items.spend[np.arange(len(band)), band] * (band != OUT)
    if spend[is_forced].sum() > problem.budget:
        band = np.where(is_forced, 0, OUT)
    else:
        queue = order[~is_forced[order]][::-1]
        band[queue[np.cumsum(spend[queue]) > LIMIT_SHARE * (problem.budget - spend[is_forced].sum())]] = OUT
    answer = Answer(band[order], problem.judge(band[order]), "cover_rule", [])
    return Search(band, answer, is_over_budget=is_wanted & (band == OUT))


def _within_the_bands(event: Event, items: Items) -> Items:
    """Ithax would pass over the fastest sellers and the dead ones. They are brought in, in the same order."""
    least, cover = event.bands.edges[0], items.cover
    cover = np.where(cover <= least, least + NUDGE * (1 + cover / (least + 1)), cover)
    return replace(items, cover=np.minimum(cover, cover[np.isfinite(cover)].max(initial=least) + 1))


def _stand_in_targets(event: Event, items: Items, band: Ints) -> Iterator[tuple[float, float]]:
    terms = event.terms
    value, depth = _natural_targets(event, items, band)
    problem, _ = items.problem(np.ones(len(band), dtype=bool), value, depth, event.value_groups, np.inf)
    values = [value]
    if terms.stock_value_target is None:
        values = np.clip(value * np.array(VALUE_TRIES), *value_range(problem)).tolist()
    for tried in dict.fromkeys(values):
        if terms.stock_depth_target is not None:
            yield tried, terms.stock_depth_target
            continue
        shallowest, deepest = depth_range(problem, tried)
        yield tried, max(float(np.clip(depth, shallowest, deepest)), TINY)
        yield from ((tried, max(shallowest + part * (deepest - shallowest), TINY)) for part in DEPTH_TRIES)


def _natural_targets(event: Event, items: Items, band: Ints) -> tuple[float, float]:
    """The stock value and depth of the bands as written, once the worst sellers have filled the value targets."""
    fixed_value, fixed_discount = items.fixed_totals
    depth = (fixed_discount + items.discount[np.arange(len(band)), np.maximum(band, 0)] * items.is_open) / items.value
    depth = pd.Series(items.group).map(event.depth_groups).fillna(pd.Series(depth)).to_numpy(dtype=float)
    value, is_elsewhere = fixed_value + items.value * (band != OUT), ~np.isin(items.group, event.value_groups.index)
    targets = [(items.group == group, target) for group, target in event.value_groups.items()]
    if event.terms.stock_value_target is not None:
        targets.append((is_elsewhere, event.terms.stock_value_target - event.value_groups.sum()))
    for among, target in targets:
        value[among] = _filled(items, among, target)
    whole = event.terms.stock_value_target or max(value.sum(), items.value[items.is_open].min(initial=np.inf))
    return float(np.nan_to_num(whole, posinf=0)), float(value @ depth / max(value.sum(), TINY))


def _filled(items: Items, among: np.ndarray, target: float) -> Floats:
    """By item among these, the stock value that it gives to a target."""
    committed = (items.fixed_totals[0] + items.value * (items.is_forced & items.is_open))[among]
    spare, worst_first = (items.value * (items.is_open & ~items.is_forced))[among], np.argsort(-items.cover[among])
    room = target - committed.sum() - (np.cumsum(spare[worst_first]) - spare[worst_first])
    committed[worst_first] += np.clip(room, 0, spare[worst_first])
    return committed
