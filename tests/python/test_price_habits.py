"""Ways of cutting prices that leave nothing to compare a markdown with, or that only look like one."""

import numpy as np
import pandas as pd
import pytest
from shops import event

from benchmarks.replay import Replay
from sellthrough.demand.split_fit import fit_split

PRODUCTS, WEEKS = 150, pd.date_range("2024-01-01", periods=40, freq="7D")
IDS = [f"p{number}" for number in range(PRODUCTS)]


@pytest.fixture(scope="module")
def shop(models):
    return Replay(models)


def sell(rng, depth, elasticity, rate, coupon_share=0.0):
    """Weekly rows at a full price of 20. A coupon takes 20% off a unit, and sells none."""
    units = rng.poisson(rate * rng.lognormal(0, 0.3, (PRODUCTS, 1)) * (1 - depth) ** -elasticity)
    paid = (1 - depth) * (1 - 0.2 * rng.binomial(units, coupon_share) / np.maximum(units, 1))
    columns = {"units_sold": units, "selling_price": 20 * paid, "shelf_price": 20 * (1 - depth)}
    keys = {"product_id": np.repeat(IDS, len(WEEKS)), "week": np.tile(WEEKS, PRODUCTS)}
    return pd.DataFrame(keys | {name: values.ravel() for name, values in columns.items()})


def learn(shop, sales, **more):
    shop.clear()
    products = pd.DataFrame({"product_id": IDS, "product_group": np.resize(list("abcd"), PRODUCTS)})
    products = products.assign(full_price=20, stock_units=500)
    shop.write(products=products, sales=sales.query("units_sold > 0"), events=pd.DataFrame([event()]), **more)
    rows = shop.table("int_sellthrough__training_features").drop(columns="definition")
    return rows.sort_values(["week_number", "product_id"], ignore_index=True)


def lifts(rows, depths):
    last = rows[-PRODUCTS:]
    demand = fit_split(rows, 0.005, 0).demand(last, np.tile([0, *depths], (PRODUCTS, 1)), dip_share=0).sum(axis=0)
    return demand[1:] / demand[0]


@pytest.mark.parametrize("elasticity", [0.5, 3])
def test_a_sale_of_the_whole_shop_is_told_by_its_other_weeks(shop, elasticity):
    depth = np.tile(0.3 * (np.arange(len(WEEKS)) % 6 == 5), (PRODUCTS, 1))
    rows = learn(shop, sell(np.random.default_rng(0), depth, elasticity, rate=20))
    assert lifts(rows, [0.3]) == pytest.approx([0.7**-elasticity], rel=0.1)


@pytest.mark.parametrize(("known", "tolerance"), [("nothing", 0.2), ("shelf_price", 0.1), ("prices", 0.1)])
def test_coupons_do_not_flatten_the_curve(shop, known, tolerance):
    rng, fortnights = np.random.default_rng(1), (PRODUCTS, len(WEEKS) // 2)
    depth = np.repeat((rng.random(fortnights) < 0.15) * rng.integers(1, 6, fortnights) / 10, 2, axis=1)
    sales = sell(rng, depth, 1.5, rate=2, coupon_share=0.15)
    record = sales[["product_id", "week", "shelf_price"]].set_axis(["product_id", "from_date", "price"], axis=1)
    given = sales if known == "shelf_price" else sales.drop(columns="shelf_price")
    rows = learn(shop, given, **{"prices": record} if known == "prices" else {})
    assert lifts(rows, [0.2, 0.4]) == pytest.approx(np.array([0.8, 0.6]) ** -1.5, rel=tolerance)


def test_a_steady_seller_that_has_stopped_with_stock_in_hand_has_weeks_of_no_demand(shop):
    sales = sell(np.random.default_rng(0), np.zeros((PRODUCTS, len(WEEKS))), 0, rate=30)
    rows = learn(shop, sales[(sales.product_id != "p0") | (sales.week < WEEKS[-7])])
    assert rows.query("product_id == 'p0'").units_sold[-7:].tolist() == [0] * 7
