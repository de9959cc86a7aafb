"""The season planner as an event meets it: against an exact dynamic programme, and with returns, sizes and doubt."""

from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sellthrough.demand.forecasts import Forecasts
from sellthrough.plan.allowed_prices import allowed_prices
from sellthrough.plan.event import Event, Terms
from sellthrough.plan.ithax.problem import Bands
from sellthrough.plan.pricing.options import Options, weigh_options
from sellthrough.plan.season import learning, size_runs
from sellthrough.plan.season.recovery import Recovery
from sellthrough.plan.stock_pools import OUTSIDE

DEPTHS, LIFTS = np.array([0, 0.1, 0.2, 0.4]), np.array([1, 1.3, 1.75, 2.8])
OPTIONS = [Options.STAY, 1, 2, 3]
POISSON = 1e-5


def planner(stock, rate, weeks, doubt=POISSON, hold=None, fade=0, response_doubt=0.0, **columns):
    """Products at a full price of 100, with no salvage."""
    products = pd.DataFrame({"stock_units": stock, "rate": rate}).rename_axis("stock_id").reset_index()
    usual = dict.fromkeys(
        (
            "fixed_depth",
            "override_price",
            "carried_depth",
            "carried_price",
            "weeks_since_change",
            "review_day",
            "pool_id",
            "pool_units",
        ),
        np.nan,
    )
    usual |= dict.fromkeys(("full_price", "current_price", "idle_price", "ithax_price"), 100.0)
    usual |= dict.fromkeys(("unit_cost", "salvage_value", "return_rate", "ithax_depth", "tax_rate", *OUTSIDE), 0.0)
    usual |= {"price_endings": "", "price_decimals": 2, "exchange_rate": 1.0}
    products = products.assign(**usual | {"item_id": products.stock_id, "is_overridden": False} | columns)
    products["size_run_id"] = columns.get("size_run_id", products.item_id)
    rows = pd.DataFrame(
        {"demand": [own * LIFTS for own in products.rate], "week_factors": [np.ones(52)] * len(products)}
    )
    rows = rows.assign(familiar_depth=0.0, doubt=response_doubt, prior_share=0.0)
    noise = {
        "fade": fade,
        "knots": DEPTHS,
        "is_log_linear": True,
        "weekly_dispersion": doubt,
        "lasting_dispersion": doubt,
    }
    noise |= dict.fromkeys(("log_centres", "low_ratios", "median_ratios", "high_ratios"), np.ones(1))
    forecasts = Forecasts(rows, pd.Series(noise | {"spike_share": 0}))
    terms = Terms(
        **dict.fromkeys(field.name for field in fields(Terms))
        | {"start_day": 0, "weeks": 1, "min_weeks_between_changes": hold}
    )
    bands = Bands((0, 1, 2, 3), tuple(DEPTHS[1:]))
    event = Event(terms, {}, bands, pd.DataFrame(), products.assign(weeks_to_exit=weeks), forecasts, 0)
    allowed = allowed_prices(event)
    options = weigh_options(event, allowed, event.column("ithax_price"), np.ones(1), np.zeros(1))
    return Recovery(event, allowed, options, forecasts, allowed.is_allowed)


def values(*arguments, **more):
    return planner(*arguments, **more).first_step_values[:, OPTIONS]


@pytest.mark.parametrize("rate", [0.1, 0.3, 0.6])
def test_planning_each_week_is_near_the_exact_optimum_for_a_handful_of_units(rate):
    stock = np.arange(7)
    # By stock and depth held: the cash to come under the best policy, and under the planner's.
    best = planned = np.zeros((len(stock), len(DEPTHS)))
    is_allowed = DEPTHS[:, None] <= DEPTHS

    def one_more_week(later):
        """By stock and depth charged."""
        wanted = np.arange(40)
        chance, sold = stats.poisson.pmf(wanted[:, None], rate * LIFTS), np.minimum(stock[:, None], wanted)
        return (chance * (sold[:, :, None] * 100 * (1 - DEPTHS) + later[stock[:, None] - sold])).sum(axis=1)

    for weeks_left in range(1, 11):
        best = np.where(is_allowed, one_more_week(best)[:, None, :], -np.inf).max(axis=2)
        chosen = np.where(is_allowed, values(np.maximum(stock, 1), rate, weeks_left)[:, None, :], -np.inf).argmax(
            axis=2
        )
        planned = np.take_along_axis(one_more_week(planned), chosen, axis=1)
    assert (planned[1:, 0] / best[1:, 0]).min() > 0.99


def test_waiting_is_no_change_of_price_and_starts_no_hold():
    free, held = (planner([700], 100, 4, hold=hold) for hold in (None, 4))
    assert held.first_step_values[0, Options.STAY] >= 2 * 100 * 100 + 500 * 60 - 500
    assert (np.diff(held.follow(np.array([1])).columns["depth"]) == 0).all()
    assert np.diff(free.follow(np.array([1])).columns["depth"]).any()


def test_a_returned_unit_is_sold_again():
    paths = planner([100], 50, 10, return_rate=0.5).follow(np.array([Options.STAY])).columns
    assert paths["expected_units"].sum() == pytest.approx(200) and paths["expected_cash"].sum() == pytest.approx(10_000)


def test_stock_is_not_cleared_in_a_year_if_it_has_two():
    assert [values([1000], 10, weeks).argmax() for weeks in (52, 104)] == [2, 0]


def test_a_size_sells_worse_once_the_others_are_gone():
    paths = planner([1000, 1], 10, 10, item_id=0).follow(np.array([3])).columns
    assert paths["expected_units"][0, -1] == pytest.approx(28 * 0.5**size_runs.BROKEN_RUN_POWER, rel=0.02)
    assert planner([1000, 1], 10, 10).follow(np.array([3, 3])).columns["expected_units"][0, -1] == pytest.approx(28)


def test_what_is_still_to_be_learnt_makes_it_better_to_wait(monkeypatch):
    stock = np.arange(1500, 3500, 50)
    with_learning = values(stock, 100, 15, doubt=0.25).argmax(axis=1)
    monkeypatch.setattr(learning, "USEFUL_SHARE", 1e-9)
    without = values(stock, 100, 15, doubt=0.25).argmax(axis=1)
    assert (with_learning <= without).all() and (with_learning < without).mean() > 0.2
