"""Two products of one group and one of another, by arithmetic on paper."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from sellthrough.demand.forecasts import Forecasts
from sellthrough.plan.event import Event
from sellthrough.plan.pricing.rivals import Rivals

HALF_PRICE = np.array([5.0])


def rivals_of(rival_stock=1e6, rival_cost=4.0):
    """Each sells 100 at its full price of 10 and costs 4. Half price triples the first, which alone is on sale."""
    ids = ["on sale", "rival", "elsewhere"]
    products = pd.DataFrame({"stock_id": ids, "product_group": ["a", "a", "b"], "full_price": 10.0})
    products = products.assign(current_price=10.0, unit_cost=[4, rival_cost, 4], stock_units=[1e6, rival_stock, 1e6])
    products = products.assign(item_id=ids, price_zone=None, pool_id=None, pool_units=None, tax_rate=0, exchange_rate=1)
    rows = pd.DataFrame({"demand": [np.array([100.0, 300.0])] * 3, "week_factors": [np.ones(1)] * 3}, ids)
    noise = {"knots": [0, 0.5], "is_log_linear": True, "weekly_dispersion": 0.01, "lasting_dispersion": 0.01}
    forecasts = Forecasts(rows, pd.Series(noise | {"diversion": 0.4, "diversion_high": 0.6}))
    terms = SimpleNamespace(weeks=1, objective="profit")
    event = Event(terms, {}, None, None, products[:1], forecasts, 0)
    return Rivals(event, products[1:], forecasts)


def test_the_group_loses_its_share_of_the_extra_units():
    # 400 would sell where 200 did. 80 of the extra 200 are taken from the 400, so 240 and 80 sell.
    assert rivals_of().share_kept(HALF_PRICE) == pytest.approx([0.8])
    assert rivals_of().shop_profits(HALF_PRICE) == pytest.approx(
        {"shop_profit": 240 * 1 + 80 * 6 + 600, "cautious_shop_profit": 210 * 1 + 70 * 6 + 600}
    )


def test_a_missing_cost_off_the_sale_is_taken_to_be_the_usual_share():
    assert rivals_of(rival_cost=np.nan).shop_profits(HALF_PRICE)["shop_profit"] == pytest.approx(1320)


def test_a_unit_is_charged_what_the_group_loses_by_it():
    # One more unit of demand sells 0.8, and lowers the share kept by 0.4 x 200 / 400^2, on 300 x 1 + 100 x 6.
    assert rivals_of().loss_per_unit(HALF_PRICE) == pytest.approx([0.4 * 200 / 400**2 * 900 / 0.8])


def test_a_rival_that_sells_out_anyway_loses_nothing():
    with_rival_gone = 0.4 * 110 / 310**2 * 300 / (1 - 0.4 * 200 / 310)
    assert rivals_of(rival_stock=10).loss_per_unit(HALF_PRICE) == pytest.approx([with_rival_gone], rel=0.02)


def test_what_a_holdout_cannot_see_is_the_rest_of_the_shops_gain():
    # Beside the sale, a held-out twin would sell 80 at a margin of 6. The arms' difference is 240 - 480 on 160 units.
    rivals, full_price = rivals_of(), np.array([10.0])
    gain = rivals.shop_profits(HALF_PRICE)["shop_profit"] - rivals.shop_profits(full_price)["shop_profit"]
    assert 240 - 480 - 160 * rivals.loss_per_unit_between(full_price, HALF_PRICE) == pytest.approx([gain])
