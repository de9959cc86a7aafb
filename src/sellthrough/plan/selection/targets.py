"""Put an event to Ithax: its items, its targets, and the groups that have a depth target of their own."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, Mask, draws, floats, sum_by
from sellthrough.plan.allowed_prices import AllowedPrices
from sellthrough.plan.event import Event
from sellthrough.plan.ithax.problem import OUT, Problem
from sellthrough.plan.ithax.solve import Answer, solve
from sellthrough.plan.pricing.options import budget_units

_VALUE, _DISCOUNT, _SPEND = range(3)


@dataclass(frozen=True)
class Search:
    band: Ints  # by item
    answer: Answer
    group: str | None = None  # set if the answer is that of a group which missed its own targets
    is_over_budget: Mask | bool = False  # by item: the plain cover rule would take it, but for the budget


@dataclass(frozen=True)
class Items:
    """What Ithax knows of each item. Tables are by item and band; the fixed amounts are 0 for free items."""

    cover: Floats
    draw: Floats
    group: np.ndarray
    value: Floats
    discount: Floats
    spend: Floats
    is_open: Mask
    is_forced: Mask
    fixed: Floats  # by item, and _VALUE, _DISCOUNT and _SPEND

    def problem(
        self, among: Mask, value: float, depth: float, groups: pd.Series, budget: float
    ) -> tuple[Problem, Ints]:
        """The problem for some of the items, and the item at each of its positions."""
        order = np.flatnonzero(self.is_open & among)
        order = order[np.lexsort([self.draw[order], self.cover[order]])]
        pools, fixed = len(groups) + 1, self.fixed * among[:, None]
        pool = groups.index.get_indexer(self.group) % pools if len(groups) else np.zeros(len(among), dtype=int)
        problem = Problem(
            cover=self.cover[order],
            value=self.value[order],
            discount=self.discount[order],
            pool=pool[order],
            is_forced=self.is_forced[order],
            draw=self.draw[order],
            value_target=max(value, TINY),
            depth_target=depth,
            group_targets=floats(groups),
            fixed_value=sum_by(pool, fixed[:, _VALUE], pools),
            fixed_discount=float(fixed[:, _DISCOUNT].sum()),
            spend=self.spend[order] if np.isfinite(budget) else None,
            budget=budget - float(fixed[:, _SPEND].sum()),
        )
        return problem, order

    @property
    def fixed_totals(self) -> tuple[Floats, Floats]:
        """By item, the stock value and the discount that are fixed."""
        return self.fixed[:, _VALUE], self.fixed[:, _DISCOUNT]

    def settled(self, order: Ints, band: Ints) -> "Items":
        """The same, with these items' fate fixed."""
        is_open, fixed = self.is_open.copy(), self.fixed.copy()
        on, band = order[band != OUT], band[band != OUT]
        is_open[order] = False
        fixed[on] = np.column_stack([self.value[on], self.discount[on, band], self.spend[on, band]])
        return replace(self, is_open=is_open, fixed=fixed)


def run_ithax(event: Event, items: Items, value: float, depth: float) -> Search:
    """For these targets of the whole event, and the event's own for its groups."""
    search = _search(event, items, value, depth, share_budget=False)
    if search.answer.outcome.is_on_target or event.depth_groups.empty or event.terms.markdown_budget is None:
        return search
    return _search(event, items, value, depth, share_budget=True)


def _search(event: Event, items: Items, whole_value: float, whole_depth: float, share_budget: bool) -> Search:
    """Depth can follow cover only among items that share a depth target, so such groups go first, alone."""
    terms, everything = event.terms, np.ones(len(items.value), dtype=bool)
    budget = np.inf if terms.markdown_budget is None else terms.markdown_budget
    values, band = event.value_groups, np.full(len(everything), OUT)
    whole = (everything, whole_value, whole_depth, values, budget)
    group_values = values
    if not event.depth_groups.index.isin(values.index).all():
        # A group with a depth target alone keeps the value that it would have had without one.
        problem, order = items.problem(*whole)
        natural = items.settled(order, solve(problem, event.bands, event.is_sketch).band).fixed[:, _VALUE]
        group_values = values.combine_first(pd.Series(natural).groupby(items.group).sum())
    for group, depth in event.depth_groups.items():
        among, value = items.group == group, group_values.get(group, 0)
        order = np.flatnonzero(among & items.is_open)
        if value:
            # With `share_budget`, a group gets the part of the budget that it has of the event's discount.
            share = value * depth / (whole_value * whole_depth) if share_budget else np.inf
            problem, order = items.problem(among, value, depth, values[:0], budget * share if budget else budget)
            answer = solve(problem, event.bands, event.is_sketch)
            if not answer.outcome.is_on_target:
                return Search(band, answer, str(group))
            band[order] = answer.band
        items = items.settled(order, band[order])
    problem, order = items.problem(*whole)
    answer = solve(problem, event.bands, event.is_sketch)
    band[order] = answer.band
    return Search(band, answer)


def describe_items(event: Event, allowed: AllowedPrices, is_eligible: Mask) -> Items:
    price = np.column_stack([allowed.price, allowed.fixed_price])  # by product: each rung, and last its fixed price
    cut, units = np.nan_to_num(event.cut(price)), budget_units(event, price)
    value = event.total(event.column("stock_value"))
    discount, spend = event.total(cut * event.column("stock_units")[:, None]), event.total(cut * units)
    return Items(
        cover=floats(event.items["cover"]),
        draw=draws(event.items["item_id"], "ithax", event.seed),
        group=event.items["target_group"].to_numpy(),
        value=value,
        discount=np.take_along_axis(discount, allowed.nearest_rung, axis=1),
        spend=np.take_along_axis(spend, allowed.nearest_rung, axis=1),
        is_open=is_eligible & ~allowed.is_fixed,
        is_forced=event.items["is_included"].to_numpy() | event.is_carried,
        fixed=np.column_stack([value, discount[:, -1], spend[:, -1]]) * allowed.is_fixed[:, None],
    )
