"""Stock on order, and deliveries that have come."""

import numpy as np
import pandas as pd
import pytest
from corner import IDS, STOCK, monday

from benchmarks.replay import InputError


def receipts(*rows):
    return pd.DataFrame(rows, columns=["product_id", "arrival_date", "units"])


def path_of(corner, product):
    return corner.table("markdown_path").query("product_id == @product").sort_values("week")


def test_a_delivery_enters_the_path_in_its_week_and_deepens_it(corner):
    corner.clear_by(12)
    without = path_of(corner, "p00")
    corner.write(receipts=receipts(("p00", "2024-02-07", 300), ("p00", monday(12), 9000)))
    corner.clear_by(12)
    path = path_of(corner, "p00")
    assert (path.stock_left + path.expected_units.cumsum()).tolist() == pytest.approx([100] * 3 + [400] * 7)
    assert path.depth.mean() > without.depth.mean() + 0.2


def test_what_comes_late_is_no_reason_to_give_away_what_is_there(corner):
    corner.catalogue(stock_units=[40, *STOCK[1:]])
    corner.write(receipts=receipts(("p00", monday(9), 400)))
    corner.clear_by(12)
    path = path_of(corner, "p00")
    assert path.depth.tolist()[:4] == [0] * 4 and path.depth.iloc[-1] >= 0.5
    assert path.expected_units[:7].sum() <= 40 and path.expected_units.iloc[7] < 130


def test_cover_counts_what_comes_before_the_shelf_is_empty(corner):
    corner.catalogue(stock_units=50, is_replenished=[False] * 19 + [True])
    soon, later = monday(5), monday(15)
    corner.write(receipts=receipts(("p00", soon, 100), ("p00", later, 20), ("p01", later, 100), ("p19", soon, 100)))
    corner.plan("sale", 2)
    cover = corner.table("stock_position").set_index("product_id").cover
    assert cover[["p00", "p01", "p02", "p19"]].tolist() == [17, 5, 5, 5]


@pytest.mark.parametrize(("listed", "came", "is_doubted"), [(500, 500, False), (500, 0, False), (100, 600, True)])
def test_alerts_expect_a_listed_delivery(corner, listed, came, is_doubted):
    prices = corner.clear_by(12).price.to_dict()
    corner.publish("clear")
    corner.sell(1, prices)
    corner.catalogue(stock_units=np.array(STOCK) - 10 + came * (np.arange(20) == 0))
    corner.write(receipts=receipts(("p00", "2024-01-17", listed)))
    corner.clear_by(12, week=3)
    assert corner.table("alerts").alert_id.str.startswith("stock_").any() == is_doubted


def test_the_stock_of_a_past_week_stays_what_it_was(corner):
    stock, seen, rows = np.array(STOCK), [], []
    for week in range(2, 6):
        corner.catalogue(stock_units=stock)
        prices = corner.clear_by(12, week=week).price.to_dict()
        seen.append(
            corner.table("season_outlook").query("scenario == 'actual'").sort_values("week").stock_left.tolist()
        )
        if week != 4:
            corner.publish("clear")
        corner.sell(1, prices)
        # A delivery that is listed, and in the first week three units that nothing explains.
        rows.append(("p01", monday(week), 25))
        stock = stock - 10 + 25 * (np.arange(20) == 1) + 3 * (np.arange(20) == 2) * (week == 3)
        corner.write(receipts=receipts(*rows))
    truth = (sum(STOCK) - 175 * np.arange(1, 4) + [0, 3, 3]).tolist()
    assert seen == [truth[:count] for count in range(4)]


def test_past_receipts_show_the_weeks_with_an_empty_shelf(corner):
    corner.catalogue(stock_units=[80, *STOCK[1:]])
    corner.sell(3, {"p00": 100.0}, units=0)
    corner.sell(2)
    corner.write(receipts=receipts(("p00", monday(5), 100)))
    corner.plan("sale", 7)
    rows = corner.table("int_sellthrough__training_features").query("stock_id == 'p00'").sort_values("week_number")
    assert rows.units_sold.tolist() == [10] * 4 and rows.stock_limit.tolist() == [20, 10, 100, 90]


def test_a_delivery_that_daily_counts_show_does_not_hide_the_sell_out_after_it(corner):
    """It sells one a day from 18 units, and 3 more come on the Wednesday of the third week."""
    days = pd.date_range(monday(0), periods=35)
    stock = np.maximum(18 - np.arange(35) + 3 * (np.arange(35) >= 16), 0)
    sales = pd.DataFrame({"product_id": "p00", "week": days, "units_sold": 1, "opening_stock": stock})[stock > 0]
    other = pd.DataFrame({"product_id": "p01", "week": days, "units_sold": 1})
    came = receipts(("p00", days[16], 3), ("p00", days[34], STOCK[0]))
    corner.write(sales=pd.concat([sales, other]).assign(selling_price=100.0), receipts=came)
    corner.plan("sale", 6)
    rows = corner.table("int_sellthrough__training_features").query("stock_id == 'p00'").sort_values("week_number")
    assert rows.dropna(subset="units_sold").stock_limit.tolist() == [18, 11, 7, 100]
    assert rows.opening_stock.tolist()[:3] == [18, 11, 5]


def test_bad_rows_are_named_and_a_till_s_receipts_are_not_taken_for_deliveries(corner):
    corner.write(receipts=receipts(("p00", monday(5), -3)))
    with pytest.raises(InputError, match=r"receipts.parquet, row 1, column units"):
        corner.clear_by(12)
    corner.write(receipts=receipts(("gone", monday(5), 3)))
    corner.clear_by(12)
    assert 'row 1, column product_id, value "gone": This id is not in products' in corner.problems
    corner.write(receipts=pd.DataFrame({"sku": IDS, "date": monday(5), "qty": 500}))
    corner.clear_by(12)
    assert "has no column arrival_date" in corner.problems and corner.table("int_sellthrough__orders").empty
