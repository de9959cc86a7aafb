"""The season planner against brute force over every path."""

import itertools

import numpy as np
import pytest

from sellthrough.demand.counts import capped_mean
from sellthrough.plan.season.paths import FINE_GRID, GRID, Season, Stretch, entry_between

WEEKS, PRICES, ITEMS = 6, np.array([0.9, 0.75, 0.6, 0.4]), 60


def is_allowed(path, first_hold, hold, max_step):
    changes = np.flatnonzero(np.diff(path)) + 1
    return (
        max(np.diff(path)) <= max_step and min(changes, default=99) >= first_hold and (np.diff(changes) >= hold).all()
    )


@pytest.mark.parametrize(("first_hold", "hold", "max_step"), [(1, 1, 3), (2, 2, 3), (3, 1, 1)])
@pytest.mark.parametrize("target", [0, 0.8])
def test_the_path_is_as_good_as_the_best_of_all(first_hold, hold, max_step, target):
    rng = np.random.default_rng(0)
    lift = PRICES ** -rng.uniform(0.5, 3, (ITEMS, 1, 1))
    demand = lift * rng.uniform(2, 12, (ITEMS, 1, 1)) * rng.lognormal(0, 0.4, (ITEMS, WEEKS, 1))
    stock, salvage = rng.integers(20, 200, (ITEMS, 1)), rng.uniform(0, 0.2, (ITEMS, 1))

    def closing(sold):
        return salvage * (stock - sold) - 20 * np.maximum(target * stock - sold, 0)

    def cash(path):
        met = np.take_along_axis(demand, path[:, :, None], axis=2)[:, :, 0].cumsum(axis=1)
        sold = capped_mean(met, stock, 0.15)
        return (PRICES[path] * np.diff(sold, axis=1, prepend=0)).sum(axis=1) + closing(sold[:, -1:])[:, 0]

    paths = [np.array(path) for path in itertools.combinations_with_replacement(range(4), WEEKS)]
    paths = [path for path in paths if is_allowed(path, first_hold, hold, max_step)]
    best = np.max([cash(np.tile(path, (ITEMS, 1))) for path in paths], axis=0)

    reach = np.minimum(demand.sum(axis=1).max(axis=1), 4.2 * stock[:, 0] + 10)
    sold = capped_mean(reach[:, None] * (FINE_GRID if target else GRID), stock, 0.15)
    step = np.arange(4) - np.arange(4)[:, None]
    can_move = np.tile((step > 0) & (step <= max_step), (ITEMS, 1, 1))
    holds = (first_hold, hold, np.zeros((ITEMS, 4), dtype=bool), first_hold)
    season = Season(demand, np.tile(PRICES, (ITEMS, 1)), reach, sold, closing(sold), can_move, *holds)
    found = season.path(season.first_step_values().argmax(axis=1))
    assert all(is_allowed(path, first_hold, hold, max_step) and (np.diff(path) >= 0).all() for path in found)
    assert np.diff(found).any()
    # As a share of the stock's value. A target puts a kink between the grid's points.
    loss = (best - cash(found)) / stock[:, 0]
    assert loss.max() < (0.03 if target else 0.002) and loss.mean() < (0.005 if target else 0.0002)


@pytest.mark.parametrize("hold", [1, 2])
@pytest.mark.parametrize("case", ["receipts", "promotions", "change_cost", "opens", "all"])
def test_so_it_is_with_deliveries_promotions_and_the_cost_of_a_change(case, hold):
    rng, each = np.random.default_rng(1), np.arange(ITEMS)
    has = {name: case in (name, "all") for name in ("receipts", "promotions", "change_cost", "opens")}
    elasticity, rate = rng.uniform(0.5, 3, (ITEMS, 1, 1)), rng.uniform(4, 20, (ITEMS, 1, 1))
    paid, traffic = np.tile(PRICES, (WEEKS, 1)), np.ones((WEEKS, 1))
    if has["promotions"]:
        paid[2], paid[4], traffic[2] = 0.8 * PRICES, np.minimum(PRICES, 0.7), 2
    demand = rate * traffic * paid**-elasticity
    arrivals = np.zeros((ITEMS, WEEKS))
    arrivals[:, 0] = rng.integers(20, 200, ITEMS)
    for _ in range(2 * has["receipts"]):
        arrivals[each, rng.integers(1, WEEKS, ITEMS)] += rng.integers(0, 150, ITEMS)
    stock, cost = arrivals.cumsum(axis=1), has["change_cost"] * rng.uniform(0, 3, ITEMS)
    opens = np.array([0, 0, 3, 4]) * has["opens"]

    def cash(path):
        """Demand is certain here, so each week sells what it can."""
        left, total = np.zeros(ITEMS), -cost * (np.diff(path) > 0).sum(axis=1)
        for week in range(WEEKS):
            sold = np.minimum(left + arrivals[:, week], demand[each, week, path[:, week]])
            left, total = left + arrivals[:, week] - sold, total + sold * paid[week, path[:, week]]
        return total + 0.1 * left

    def is_open(path):
        return is_allowed(path, hold, hold, 3) and (opens[path] <= np.arange(WEEKS)).all()

    paths = filter(is_open, map(np.array, itertools.combinations_with_replacement(range(4), WEEKS)))
    best = np.max([cash(np.tile(path, (ITEMS, 1))) for path in paths], axis=0)

    reach = 1.05 * stock[:, -1]
    sold = [np.minimum(reach[:, None] * FINE_GRID, stock[:, [week]]) for week in range(WEEKS)]
    first, *later = (
        Stretch(week, np.tile(paid[week], (ITEMS, 1)), sold[week], entry_between(sold[max(week - 1, 0)], sold[week]))
        for week in range(WEEKS)
    )
    can_move = np.tile(np.arange(4) > np.arange(4)[:, None], (ITEMS, 1, 1))
    tables = demand, first.price, reach, first.takings, 0.1 * (stock[:, -1:] - sold[-1]), can_move
    season = Season(*tables, hold, hold, first.price < 0, hold, later, cost, np.tile(opens, (ITEMS, 1)))
    found = season.path(np.where(opens > 0, -np.inf, season.first_step_values()).argmax(axis=1))
    assert all(map(is_open, found)) and np.diff(found).any()
    loss = (best - cash(found)) / stock[:, -1]
    assert loss.max() < 0.005 and loss.mean() < 0.0003
