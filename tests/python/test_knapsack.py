import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from sellthrough.plan.pricing.knapsack import Limit, best_choice


def case(seed, items, options, slack, has_budget):
    rng = np.random.default_rng(seed)
    value = rng.lognormal(0, 1, (items, 1))
    weight = value * np.linspace(0.1, 0.6, options)
    gain = value * rng.normal(0, 1, (items, options))
    start, each = rng.integers(0, options, items), np.arange(items)
    is_shut = rng.random(gain.shape) < 0.2
    is_shut[each, start] = False
    total = weight[each, start].sum()
    limits = [Limit(weight, total - slack * value.sum(), total + slack * value.sum())]
    if has_budget:
        spend = weight * rng.lognormal(0, 1, (items, 1))
        limits.append(Limit(spend, -np.inf, 1.001 * spend[each, start].sum()))
    return np.where(is_shut, -np.inf, gain), limits, start


@pytest.mark.parametrize("has_budget", [False, True])
def test_small_cases_match_brute_force(has_budget):
    every, each = np.array(list(itertools.product(range(4), repeat=7))), np.arange(7)
    for seed in range(40):
        gain, limits, start = case(seed, 7, 4, 0.005, has_budget)
        totals = [(limit, limit.weight[each, every].sum(axis=1)) for limit in limits]
        fits = np.all([(limit.low <= total) & (total <= limit.high) for limit, total in totals], axis=0)
        choice = best_choice(gain, limits, start)
        assert choice.tolist() == every[fits][gain[each, every[fits]].sum(axis=1).argmax()].tolist(), seed


@pytest.mark.parametrize("has_budget", [False, True])
def test_large_cases_are_within_a_thousandth_of_an_exact_solver(has_budget):
    for seed in range(3):
        gain, limits, start = case(seed, 300, 5, 0.0003, has_budget)
        is_open = np.isfinite(gain).ravel()
        constraints = [LinearConstraint(np.kron(np.eye(300), np.ones(5)), 1, 1)]
        constraints += [LinearConstraint(limit.weight.ravel(), limit.low, limit.high) for limit in limits]
        costs = -np.where(is_open, gain.ravel(), 0)
        best = -milp(costs, constraints=constraints, integrality=1, bounds=Bounds(0, is_open)).fun
        choice = best_choice(gain, limits, start)
        assert [limit.excess(choice) for limit in limits] == [0] * len(limits)
        assert gain[np.arange(300), choice].sum() >= 0.999 * best


def test_identical_items_are_split_to_meet_the_limit():
    gain, weight = np.tile([0.0, 1.0], (1000, 1)), np.tile([1.0, 2.0], (1000, 1))
    choice = best_choice(gain, [Limit(weight, 1299.5, 1300.5)], (np.arange(1000) < 300).astype(int))
    assert choice.sum() == 300
