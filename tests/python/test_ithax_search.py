"""Reachable targets are hit. Each target is read off a plan made at random, so it can be reached."""

import itertools

import numpy as np
import pytest

from sellthrough.plan.ithax.problem import OUT, Bands, Problem
from sellthrough.plan.ithax.solve import solve

BANDS = Bands((8, 20, 35, 50, 70, 100), (0.1, 0.2, 0.3, 0.4, 0.6))
DEPTHS = np.array(BANDS.depths)


def problem_of(cover, value, value_target, depth_target, **levers):
    count = len(cover)
    defaults = {
        "pool": np.zeros(count, dtype=int),
        "is_forced": np.zeros(count, dtype=bool),
        "group_targets": np.zeros(0),
        "fixed_value": np.zeros(1),
    }
    return Problem(
        cover=cover,
        value=value,
        discount=np.outer(value, DEPTHS),
        draw=np.random.default_rng(0).random(count),
        value_target=value_target,
        depth_target=depth_target,
        **{**defaults, **levers},
    )


def catalogue(rng, count):
    cover = 8.01 + rng.lognormal(3.3, rng.uniform(0.4, 1), count)
    if rng.random() < 0.4:
        cover = np.ceil(cover / 25) * 25
    value = rng.lognormal(6, rng.choice([0.3, 1.0, 2.0]), count)
    if rng.random() < 0.2:
        value = np.ceil(value / 500) * 500
    return np.sort(cover), value


def reachable(rng, count):
    cover, value = catalogue(rng, count)
    is_on = rng.random(count) < rng.uniform(0.3, 1)
    is_on[rng.integers(count)] = True
    band = np.sort(rng.choice(5, count, p=rng.dirichlet(np.ones(5))))
    pools = rng.choice([1, 1, 3])
    pool = rng.integers(0, pools, count)
    group_targets = np.bincount(pool, value * is_on, pools)[:-1]
    if (group_targets == 0).any():
        pool, group_targets = np.zeros(count, dtype=int), np.zeros(0)
    fixed = np.zeros(len(group_targets) + 1)
    fixed[-1] = rng.choice([0, 0.1]) * value[is_on].sum()
    total = value[is_on].sum() + fixed.sum()
    depth = ((value * DEPTHS[band])[is_on].sum() + 0.7 * fixed.sum()) / total
    levers = {"pool": pool, "group_targets": group_targets, "is_forced": is_on & (rng.random(count) < 0.03)}
    return problem_of(cover, value, total, depth, fixed_value=fixed, fixed_discount=0.7 * fixed.sum(), **levers)


def errors(problem, band):
    """f1 and f2, worked out again from the answer's rows, after checking its order and its levers."""
    on = band != OUT
    cover, depth, value = problem.cover[on], DEPTHS[band[on]], problem.value[on]
    assert not ((cover[:, None] < cover) & (depth[:, None] > depth)).any()
    assert on[problem.is_forced].all()
    for pool, target in enumerate(problem.group_targets):
        assert value[problem.pool[on] == pool].sum() == pytest.approx(target, rel=0.05)
    total = value.sum() + problem.fixed_value.sum()
    stock_depth = (value @ depth + problem.fixed_discount) / total
    return abs(total / problem.value_target - 1), abs(stock_depth - problem.depth_target)


@pytest.mark.parametrize(("sizes", "limits"), [((2, 60), (0.05, 0.005)), ((600, 2500), (0.001, 0.0005))])
def test_hundreds_of_reachable_targets_are_all_hit(sizes, limits):
    for seed in range(250):
        rng = np.random.default_rng(seed)
        problem = reachable(rng, rng.integers(*sizes))
        f1, f2 = errors(problem, solve(problem, BANDS).band)
        assert f1 < limits[0] and f2 < limits[1], seed


def test_a_target_is_called_unreachable_only_when_brute_force_agrees():
    answers = np.array(list(itertools.product(range(-1, 5), repeat=5)))
    answers = answers[[(np.diff(row[row != OUT]) >= 0).all() for row in answers]][1:]
    verdicts = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        cover, value = np.sort(rng.uniform(9, 120, 5)), rng.lognormal(6, 1, 5)
        problem = problem_of(cover, value, value.sum() * rng.uniform(0.1, 1.1), rng.uniform(0.08, 0.62))
        total = (answers != OUT) @ value
        depth = (DEPTHS[answers] * (answers != OUT)) @ value / total
        hits = (abs(total / problem.value_target - 1) < 0.05) & (abs(depth - problem.depth_target) < 0.005)
        assert solve(problem, BANDS).outcome.is_on_target == hits.any(), seed
        verdicts.append(hits.any())
    assert any(verdicts) and not all(verdicts)


def test_middling_depths_hold_most_products():
    shares = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        cover, value = np.sort(8 + rng.gamma(3, 12, 2000)), rng.lognormal(6, 1, 2000)
        problem = problem_of(cover, value, value.sum() * rng.uniform(0.1, 0.8), rng.uniform(0.22, 0.4))
        band = solve(problem, BANDS).band
        shares.append(np.isin(band[band != OUT], (1, 2, 3)).mean())
    assert min(shares) > 0.5


def test_a_budget_that_some_plan_meets_is_met():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        cover, value = catalogue(rng, 500)
        spend = np.outer(value / cover, DEPTHS) * (1 - DEPTHS) ** -rng.uniform(1, 3, (500, 1))
        cheap = np.argsort(spend[:, 2] / value)[:200]
        budget = 1.02 * spend[cheap, 2].sum()
        problem = problem_of(cover, value, value[cheap].sum(), 0.3, spend=spend, budget=budget)
        band = solve(problem, BANDS).band
        f1, f2 = errors(problem, band)
        assert f1 < 0.05 and f2 < 0.005 and spend[band != OUT, band[band != OUT]].sum() <= budget, seed


def test_inclusions_far_deeper_than_the_target_are_offset():
    cover, value = catalogue(np.random.default_rng(1), 2000)
    target = 0.4 * value.sum()
    problem = problem_of(
        cover, value, target, 0.25, fixed_value=np.array([0.2 * target]), fixed_discount=0.7 * 0.2 * target
    )
    f1, f2 = errors(problem, solve(problem, BANDS).band)
    assert f1 < 0.001 and f2 < 0.0005
