"""`total_sell_through`: clear a share of a season's stock, at the least cost in cash.

Each unit that is left at exit is charged a price. The higher that is, the more an item's best path sells and the less
cash it makes. So the items that sell more for least are given a price first, until the goal is met.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from sellthrough.common.arrays import TINY, Floats, Ints, Mask
from sellthrough.plan.event import Event

# The prices that are tried: from this share of the cheaper items' full price, rising by a factor, to so many of the
# dearest's.
LEAST_CHARGE, CHARGE_STEP, MOST_CHARGE = 0.04, 1.6, 20


class Goal(NamedTuple):
    items: Mask
    most_left: float  # units, at exit


class Outcome(NamedTuple):
    """By item."""

    left: Floats
    cash: Floats


class Charges(NamedTuple):
    """By item."""

    per_unit: Floats
    is_at_limit: Mask  # it is under a goal that no charge meets


def goals_of(event: Event, rows: pd.DataFrame, stock: Floats) -> list[Goal]:
    """The narrowest first. `rows` are of int_sellthrough__sell_through_goals, and `stock` is by item."""
    goals = []
    for row in rows.sort_values("target_group").to_dict("records"):
        items = ~event.is_year_round & ~event.any(np.isnan(event.column("weeks_to_exit")))
        for name in ("department", "product_group", "price_zone"):
            items &= pd.isna(row[name]) or (event.items[name] == row[name]).to_numpy()
        whole = stock[items].sum() + row["units_sold"] + row["units_left_over"]
        goals.append(Goal(items, (1 - row["total_sell_through"]) * whole - row["units_left_over"]))
    return sorted(goals, key=lambda goal: goal.items.sum())


def least_charges(event: Event, goals: list[Goal], outcome_of: Callable[[Floats], Outcome]) -> Charges:
    count, full_price = len(event.items), event.money("full_price")

    def unmet(left: Floats) -> list[Goal]:
        return [goal for goal in goals if left[goal.items].sum() > goal.most_left + TINY]

    levels, outcomes = [0.0], [outcome_of(np.zeros(count))]
    while unmet(outcomes[-1].left) and levels[-1] < MOST_CHARGE * full_price.max():
        levels.append(max(CHARGE_STEP * levels[-1], LEAST_CHARGE * float(np.quantile(full_price, 0.25))))
        outcomes.append(outcome_of(np.full(count, levels[-1])))
    left, cash = np.array(outcomes).swapaxes(0, 1)
    level = np.zeros(count, dtype=int)
    for goal in goals:
        _raise_cheapest(level, goal, left, cash)
    per_unit, out_of_reach = np.array(levels)[level], unmet(left[-1])
    # Items that share a budget or a target do not choose alone, so their mixture may fall short.
    if level.any() and len(unmet(outcome_of(per_unit).left)) > len(out_of_reach):
        per_unit = np.full(count, levels[-1])
    return Charges(
        per_unit, np.logical_or.reduce([np.zeros(count, dtype=bool), *(goal.items for goal in out_of_reach)])
    )


def _raise_cheapest(level: Ints, goal: Goal, left: Floats, cash: Floats) -> None:
    """`left` and `cash` are by level and item."""
    members = np.flatnonzero(goal.items)
    for higher in range(1, len(left)):
        excess = left[level[members], members].sum() - goal.most_left
        if excess <= 0:
            return
        saved, cost = (table[level[members], members] - table[higher, members] for table in (left, cash))
        helps = np.flatnonzero((saved > TINY) & (level[members] < higher))
        helps = helps[np.argsort(cost[helps] / saved[helps], kind="stable")]
        level[members[helps[: np.searchsorted(np.cumsum(saved[helps]), excess) + 1]]] = higher
