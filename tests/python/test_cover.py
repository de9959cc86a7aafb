"""`cover_weeks: auto`, by arithmetic on paper. The other products sell ten a week."""

import numpy as np
import pandas as pd
import pytest
from corner import IDS, monday


def position(corner, units, prices=None, **catalogue):
    """p00 has 100 in stock, and sold these units in the weeks up to today."""
    rows = [(product, monday(week), 10, 100) for product in IDS[1:] for week in range(len(units))]
    rows += [("p00", monday(week), sold, (prices or {}).get(week, 100)) for week, sold in enumerate(units) if sold]
    corner.catalogue(**catalogue)
    corner.write(sales=pd.DataFrame(rows, columns=["product_id", "week", "units_sold", "selling_price"]))
    corner.plan("sale", len(units))
    return corner.table("stock_position").set_index("product_id")


@pytest.mark.parametrize(
    ("units", "prices", "rate"),
    [
        ([5, 5, 25], None, 25),
        ([50, 9, 4, 0, 7, 0], None, 20 / 5),
        ([5, 5, 40], {2: 50}, 10),
    ],
    ids=["a good seller's last week", "a slow seller's last twenty units", "with the lift of half price taken out"],
)
def test_the_rate_of_sale(corner, units, prices, rate):
    assert position(corner, units, prices).cover["p00"] == pytest.approx(100 / rate)


def test_a_few_sales_lean_on_the_group(corner):
    usual = (19 * 10 + 0.5) / 20
    assert position(corner, [1, 0, 1, 0]).weekly_units["p00"] == pytest.approx((2 + 1) / (4 + 1 / usual))


def test_a_product_is_dead_only_once_its_silence_means_something(corner):
    assert np.isfinite(position(corner, [0, 0, 0], launch_date=[monday(2)] + [None] * 19).cover["p00"])
    assert np.isinf(position(corner, [0, 0, 0]).cover["p00"])
    assert "Stock worth 10,000 has no recent sales" in corner.message
