"""Zones that draw on one stock, against brute force. Each style has one product, in one location a zone."""

from dataclasses import fields
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sellthrough.demand.forecasts import Forecasts
from sellthrough.plan.event import Event, Terms
from sellthrough.plan.ithax.problem import Bands
from sellthrough.plan.pricing.price import price_all
from sellthrough.plan.stock_pools import OUTSIDE

DEPTHS = np.array([0, 0.1, 0.3, 0.5])
REGION = pd.DataFrame({"product_group": "all", "depth": DEPTHS[1:], "is_feasible": True})
POISSON, COST = 1e-7, 20


def markets(stock, rate, elasticity, **columns):
    """The first is by style, and the other two by style and zone. Every full price is 100."""
    style, zone = np.indices(np.shape(rate)).reshape(2, -1)
    ids = [f"{one} in {other}" for one, other in zip(style, zone, strict=True)]
    rows = pd.DataFrame({"rate": np.ravel(rate), "elasticity": np.ravel(elasticity), "pool_id": style})
    rows = rows.assign(product_id=style, price_zone=zone, pool_units=np.take(stock, style))
    rows["stock_units"] = rows.pool_units / (zone.max() + 1)
    usual = dict.fromkeys(("stock_id", "item_id", "size_run_id", "location_id"), ids)
    usual |= dict.fromkeys(("full_price", "current_price", "idle_price", "ithax_price"), 100.0)
    usual |= dict.fromkeys(("salvage_value", "return_rate", "ithax_depth", "tax_rate", *OUTSIDE), 0.0)
    usual |= dict.fromkeys(("is_overridden", "is_included", "is_excluded", "is_held", "has_known_age"), False)
    usual |= dict.fromkeys(("fixed_depth", "override_price", "carried_depth", "carried_price"), np.nan)
    usual |= dict.fromkeys(("weeks_since_change", "weeks_to_exit", "weeks_on_sale", "review_day"), np.nan)
    usual |= dict.fromkeys(("style_id", "carried_arm", "ithax_held_by", "override_note"))
    usual |= {"product_group": "all", "target_group": "", "price_endings": "", "price_decimals": 2, "cover": 10.0}
    usual |= {"exchange_rate": 1.0, "unit_cost": COST, "assignment": "treatment"}
    return rows.assign(**usual | {"stock_value": 100 * rows.stock_units} | columns)


def plan(rows, **terms):
    curves = [rate * (1 - DEPTHS) ** -elasticity for rate, elasticity in zip(rows.rate, rows.elasticity, strict=True)]
    tables = pd.DataFrame({"demand": curves, "week_factors": [np.ones(52)] * len(rows)}, rows.stock_id)
    tables = tables.assign(familiar_depth=0.0, doubt=0.0, prior_share=0.0)
    noise = {"knots": DEPTHS, "is_log_linear": True, "weekly_dispersion": POISSON, "lasting_dispersion": POISSON}
    noise |= dict.fromkeys(("log_centres", "low_ratios", "median_ratios", "high_ratios"), np.ones(1))
    forecasts = Forecasts(tables, pd.Series(noise | {"spike_share": 0, "fade": 0, "diversion": 0, "diversion_high": 0}))
    usual = {"event_id": "a", "start_day": 0, "weeks": 1, "objective": "profit", "keep_stock_depth": True}
    terms = Terms(**dict.fromkeys(field.name for field in fields(Terms)) | usual | terms)
    groups = pd.DataFrame(columns=["target_group", "stock_value_target", "stock_depth_target"])
    event = Event(terms, {}, Bands((0, 1, 2, 3), tuple(DEPTHS[1:])), groups, rows, forecasts, 0)
    return price_all([event], REGION, trial_noise=pd.DataFrame(), goals=pd.DataFrame({"event_id": []}))


def true_units(rows, depths):
    """Customers of all zones come in a Poisson stream, and are served until the stock is gone."""
    demand = (rows.rate * (1 - np.asarray(depths)) ** -rows.elasticity).to_numpy()
    wanted, counts = np.bincount(rows.pool_id, demand)[rows.pool_id], np.arange(600)[:, None]
    sold = (stats.poisson.pmf(counts, wanted) * np.minimum(counts, rows.pool_units.to_numpy())).sum(axis=0)
    return sold * demand / wanted


def true_profit(rows, depths):
    return true_units(rows, depths) @ (100 * (1 - np.asarray(depths)) - COST)


def random_markets(seed, styles, zones):
    rng = np.random.default_rng(seed)
    rate = rng.uniform(2, 12, (styles, zones))
    return markets(np.ceil(rate.sum(axis=1) * rng.uniform(1, 3, styles)), rate, rng.uniform(1, 4, rate.shape))


@pytest.mark.parametrize(("seed", "zones"), [*product(range(6), (2, 3)), (0, 4), (1, 4), (2, 5)])
def test_the_zones_of_a_pool_get_the_best_of_all_combinations(seed, zones):
    rows = random_markets(seed, 1, zones)
    planned = plan(rows)
    best = max(true_profit(rows, depths) for depths in product(DEPTHS, repeat=zones))
    assert true_profit(rows, planned.depth) == pytest.approx(best)
    assert planned.expected_units.tolist() == pytest.approx(true_units(rows, planned.depth), rel=1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_they_do_so_with_the_event_held_on_its_depth_target(seed):
    rows = random_markets(seed, 3, 2).assign(ithax_depth=0.3, ithax_price=70.0, stock_units=10, stock_value=1000)
    planned = plan(rows, stock_value_target=6000, stock_depth_target=0.3)
    on_target = [depths for depths in product(DEPTHS[1:], repeat=6) if abs(np.mean(depths) - 0.3) < 0.005]
    assert planned.depth.mean() == pytest.approx(0.3)
    assert true_profit(rows, planned.depth) == pytest.approx(max(true_profit(rows, depths) for depths in on_target))


@pytest.mark.parametrize("objective", ["profit", "recovery"])
def test_a_cut_does_not_take_stock_that_a_zone_outside_the_event_would_sell_at_full_price(objective):
    def depth_of_the_second(rate_of_the_first):
        rows = markets([40], [[rate_of_the_first, 5]], [[2, 3]], ithax_depth=[np.nan, 0], weeks_to_exit=1.0)
        return plan(rows, objective=objective).depth.item()

    assert (depth_of_the_second(1), depth_of_the_second(60)) == (0.5, 0)


def test_locations_of_one_zone_share_their_pool_and_stores_do_not():
    rows = markets([60], [[1, 5]], [[3, 3]], item_id="one", stock_units=[55, 5], stock_value=[5500, 500])
    assert plan(rows).depth.tolist() == [0.5, 0.5]
    assert plan(rows.assign(pool_id=None)).depth.max() < 0.5


def test_a_season_clears_the_surplus_in_the_zone_that_responds():
    rows = markets([900], [[20, 20]], [[0.5, 4]], weeks_to_exit=10.0)
    planned = plan(rows, objective="recovery", is_permanent=True)
    paths = [pd.DataFrame(path) for path in planned.path]
    assert paths[0].depth.max() == 0 and paths[1].depth.max() == 0.3
    assert 850 < sum(path.expected_units.sum() for path in paths) <= 900


def season_cash(rows, depths):
    """Of stores with their own stock, along a path of ten weeks."""
    lift = (1 - np.asarray(depths))[:, None] ** -rows.elasticity.to_numpy()
    wanted, counts = np.cumsum(rows.rate.to_numpy() * lift, axis=0), np.arange(3000)[:, None, None]
    sold = (stats.poisson.pmf(counts, wanted) * np.minimum(counts, rows.stock_units.to_numpy())).sum(axis=(0, 2))
    return np.diff(sold, prepend=0) @ (100 * (1 - np.asarray(depths)))


@pytest.mark.parametrize(
    ("stock", "rate", "elasticity"),
    [
        ([1, 1000], [20, 20], [2, 0.8]),
        ([1, 1000], [20, 20], [3, 0.5]),
        ([1, 300], [20, 5], [0.5, 3]),
        ([1, 100], [50, 2], [2.5, 2.5]),
        ([1] * 10 + [60], [5] * 10 + [1], [2.5] * 11),
        ([30, 90, 8], [4, 3, 2], [3, 2, 1]),
    ],
)
def test_a_season_in_uneven_stores_comes_close_to_the_best_path(stock, rate, elasticity):
    rows = markets([0], [rate], [elasticity], item_id="one", pool_id=None, stock_units=stock, weeks_to_exit=10.0)
    path = pd.DataFrame(plan(rows, objective="recovery", is_permanent=True).path[0])
    cuts = product(DEPTHS, DEPTHS, range(0, 10, 2))
    best = max(season_cash(rows, [first] * week + [then] * (10 - week)) for first, then, week in cuts if first <= then)
    assert season_cash(rows, path.depth) > 0.98 * best


def test_a_pools_season_is_the_same_however_many_locations_it_serves():
    def season(count):
        rows = markets([10], [[1.1 / count] * count], [[3] * count], item_id="one", weeks_to_exit=10.0)
        paths = [pd.DataFrame(path) for path in plan(rows, objective="recovery", is_permanent=True).path]
        return [*paths[0].depth, sum(path.expected_cash.sum() for path in paths)]

    assert season(20) == pytest.approx(season(1))
