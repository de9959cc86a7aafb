"""The season planner against brute force over every path."""

import itertools

import numpy as np
import pytest

from sellthrough.demand.counts import capped_mean
from sellthrough.plan.season.paths import FINE_GRID, GRID, Season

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
