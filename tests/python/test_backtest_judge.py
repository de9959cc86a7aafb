"""The judging of a replayed season, on weeks that are written out by hand."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from sellthrough.backtest import doubt
from sellthrough.backtest.anchor import demand_at, real_demand
from sellthrough.backtest.doubt import drawn_gains
from sellthrough.backtest.judge import Judge
from sellthrough.backtest.summary import _break_even
from sellthrough.demand.response.comparison import first_response

PRODUCT = {"product_group": "coats", "price_zone": None, "return_rate": 0.0, "net_share": 1.0, "salvage_value": 10.0}
PRODUCT |= {"change_cost": 0.0, "exit_day": 20}
WEEK = {"full_price": 100.0, "offer_share": 0.0, "offer_depth": 0.0, "on_markdowns": None, "is_replayed": True}


def weeks_of(stock_id, stock, units, actual_price, price, **more):
    left = stock - np.cumsum(units)
    columns = {"units": units, "units_kept": units, "available": left + units, "stock_left": left}
    prices = {"actual_price": actual_price, "price": price, "price_paid": np.where(units, actual_price, np.nan)}
    weeks = {
        "stock_id": stock_id,
        "holding": stock_id,
        "week_number": range(len(units)),
        "first_day": 7 * np.arange(len(units)),
    }
    return pd.DataFrame(weeks | WEEK | columns | prices | more)


def judge(*weeks, diversion=0.0, **product):
    """With an elasticity of 2."""
    weeks = pd.concat(weeks)
    ids = weeks.stock_id.unique()
    products = pd.DataFrame({"stock_id": ids, "product_id": ids} | PRODUCT | product)
    return Judge(products, weeks, SimpleNamespace(response=first_response({}, 2, diversion), dispersion=0.05))


def gains(*weeks, **more):
    own = judge(*weeks, **more)
    return own.outcome(own.likeliest).gain


def test_the_shops_own_prices_return_its_own_cash_whatever_the_response():
    prices = [100.0, 80, 50]
    offer = {"offer_share": [0, 4 / 7, 0], "offer_depth": 0.2, "on_markdowns": "stacks", "price_paid": [95, 70, 50]}
    own = judge(
        weeks_of("sells out", 12, [5, 7, 0], prices, prices),
        weeks_of("silent", 9, [0, 0, 1], prices, prices),
        weeks_of("promoted", 90, [10, 30, 20], prices, prices, **offer),
        diversion=0.4,
        change_cost=3.0,
        exit_day=[20, 20, 90],
    )
    assert own.actual_cash.tolist() == pytest.approx([500 + 560, 50 + 80, 950 + 2100 + 1000 + 300])
    assert np.abs(list(drawn_gains(own, 0))).max() < 1e-9


def test_a_week_is_its_real_sales_times_the_ratio_of_lifts():
    """At half price 40 sold, so at full price 10 would have, and 30 more would have gone for salvage."""
    assert gains(weeks_of("a", 500, [40] * 3, 50.0, 100.0)) == pytest.approx(3 * (1000 + 300 - 2000), rel=0.01)
    assert gains(weeks_of("a", 500, [10] * 3, 100.0, 50.0)) == pytest.approx(3 * (2000 - 300 - 1000), rel=0.01)


def test_our_own_stock_limits_our_sales():
    assert gains(weeks_of("a", 50, [10] * 3, 100.0, 50.0)) == pytest.approx(50 * 50 - 3000 - 200)


def test_stock_that_we_keep_sells_after_the_shop_has_sold_out():
    """The shop's 80 units go in two weeks. We sell 10 or a few more in each of three."""
    sold = (gains(weeks_of("a", 80, [40, 40, 0], 50.0, 100.0))[0] + 80 * 50 - 80 * 10) / (100 - 10)
    assert 30 < sold < 40


def test_a_sell_out_hides_demand_and_a_silent_week_gains_from_a_cut():
    units, available, expected = np.array([[5.0, 5, 0, 0], [9, 5, 0, 9], [6, 6, 6, 0.5]])
    demand = real_demand(units, available, expected, 0.05)
    assert demand[[0, 2, 3]].tolist() == [5, 6, 0] and 6 < demand[1] < 8
    assert demand_at(np.array(4), demand, expected)[3] == pytest.approx(1)
    counts = np.random.default_rng(0).poisson(0.5, 100_000)
    assert demand_at(np.array(4), counts, np.array(0.5)).mean() == pytest.approx(2, rel=0.01)


def test_what_our_cuts_take_from_the_shops_other_products_counts_against_them():
    cut, other = (
        weeks_of("a", 500, [10] * 3, 100.0, 50.0),
        weeks_of("b", 500, [10] * 3, 100.0, 100.0, is_replayed=False),
    )
    # The group would sell 2.5 times as much, and half of the extra comes out of its own sales: each keeps 70%.
    assert gains(cut, other, diversion=0.5) == pytest.approx([3 * (28 * 40 - 10 * 90), -3 * 3 * 90], rel=0.01)
    assert judge(cut, other).actual_cash[1] == 0


def test_clearing_stock_that_would_have_sold_after_the_sales_end_is_no_gain():
    weeks = weeks_of("a", 150, [10] * 3, 100.0, 50.0)
    assert gains(weeks, exit_day=20) > 0 and gains(weeks, exit_day=200) == pytest.approx(-150 * 50, rel=0.01)


def test_the_interval_holds_the_doubt_about_the_response():
    """With no evidence, a cut from 100 to 50 may lose, however many products there are."""
    own = judge(*(weeks_of(f"p{number:03}", 5000, [100] * 3, 100.0, 50.0) for number in range(100)))
    low, high = np.quantile(np.array(list(drawn_gains(own, 0))).sum(axis=1), [0.025, 0.975])
    assert low < 0 < own.outcome(own.likeliest).gain.sum() < high


def test_a_sale_in_the_last_week_does_not_bind_the_shop_until_the_exit():
    before, last = [100.0, 50, 100], [100.0, 100, 50]
    early, late = (
        gains(weeks_of("a", 200, [10 * (100 / price) ** 2 for price in prices], prices, 100.0), exit_day=200)
        for prices in (before, last)
    )
    assert late == pytest.approx(early, rel=0.01)


def test_only_cuts_that_last_are_charged_as_changes():
    weeks = [weeks_of("a", 500, [10] * 3, [100.0, 88, 100], 100.0), weeks_of("b", 500, [10] * 3, 80.0, [80.0, 60, 60])]
    assert gains(*weeks, change_cost=50.0) - gains(*weeks) == pytest.approx([0, -50])


def test_the_locations_of_a_pool_sell_from_one_stock():
    """Each would sell 120 at half price, and their pool has 160."""
    cut, kept = (
        weeks_of(name, 80, [10] * 3, 100.0, price, holding="pool") for name, price in (("a", 50.0), ("b", 100.0))
    )
    assert gains(cut, kept).sum() == pytest.approx(120 * 50 - 3000 - 90 * 10, rel=0.01)
    assert gains(cut, kept.assign(price=50.0)).sum() == pytest.approx(160 * 50 - 6000 - 100 * 10, rel=0.01)


def drawn(*weeks):
    return np.array(list(drawn_gains(judge(*weeks), 0))).sum(axis=1)


def test_the_draws_allow_for_a_curve_that_levels_off_at_deep_cuts_alone(monkeypatch):
    def means():
        return [drawn(weeks_of("a", 2000, [100] * 3, 100.0, price)).mean() for price in (80.0, 40.0)]

    shallow, deep = means()
    monkeypatch.setattr(doubt, "LEVELLING", 0)
    assert shallow == pytest.approx(means()[0]) and deep < means()[1] - 1000


def test_a_sale_of_the_whole_shop_is_weaker_evidence_than_the_same_cuts_in_different_weeks():
    def shop(weeks_on_sale):
        on_sale = [np.arange(12) == week for week in weeks_on_sale]
        return [weeks_of(f"p{at}", 5000, 100 + 56 * own, 100.0 - 20 * own, 80.0) for at, own in enumerate(on_sale)]

    together, apart = shop([5] * 10), shop(range(1, 11))
    assert [judge(*each).shop_wide_share() for each in (together, apart)] == pytest.approx([1, 0.01])
    assert drawn(*together).mean() < drawn(*apart).mean() - 0.02 * judge(*apart).actual_cash.sum()


def test_the_break_even_is_that_of_the_gain_that_is_stated():
    """At half price a unit makes 40 over salvage, and at full price 90. So the lift has to be 2.25, or 4 ** 0.585."""
    own = judge(weeks_of("a", 5000, [100] * 3, 100.0, 50.0))
    whole = 300 * (4 * 40 - 90)
    assert _break_even(own, whole) == pytest.approx(0.55)
    assert _break_even(own, whole / 2) == pytest.approx(0.8)  # a lift of 3.125
