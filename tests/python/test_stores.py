"""Sales with a row per store, beside one catalogue for the chain. Every full price in that is 100."""

import pandas as pd
import pytest
from corner import IDS, monday
from shops import read

COLUMNS = ["store", "units_sold", "full_price", "selling_price", "opening_stock"]


def sell(corner, *stores, weeks=2):
    """The same for every product in every week."""
    rows = [(product, monday(week), *store) for product in IDS for week in range(weeks) for store in stores]
    corner.write(sales=pd.DataFrame(rows, columns=["product_id", "week", *COLUMNS]))
    corner.plan("a", weeks)
    return corner.table("weekly_sales").query("product_id == 'p00'").iloc[-1]


def current_price(corner):
    return corner.table("stock_position").set_index("product_id").current_price["p00"]


@pytest.mark.parametrize("header", ["Store", "shop_id", "Site", "Branch code", "market", "Location", "location_id"])
def test_the_location_is_known_by_its_usual_names(tmp_path, header):
    (tmp_path / "sales.csv").write_text(f"{header},sku,date,qty\n007,a,2024-01-01,1\n")
    rows, notes = read(tmp_path, "sales")
    assert rows.location_id.tolist() == ["007"] and notes.empty


def test_a_column_that_is_known_in_advance_stays_a_feature(tmp_path):
    (tmp_path / "sales.csv").write_text("market,sku,date,qty\n1,a,2024-01-01,1\n")
    rows, notes = read(tmp_path, "sales", known_in_advance=["market"])
    assert rows.attr__market.tolist() == [1] and rows.location_id.isna().all() and notes.empty


def test_a_price_column_cannot_be_known_in_advance(tmp_path):
    (tmp_path / "sales.csv").write_text("list price,sku,date,qty\n5,a,2024-01-01,1\n")
    _, notes = read(tmp_path, "sales", known_in_advance=["list price"])
    assert notes.severity.tolist() == ["error"] and "no extra column" in notes.message.iloc[0]


@pytest.mark.parametrize("other", [80, 125])
def test_a_store_with_another_list_price_is_no_markdown(corner, other):
    week = sell(corner, ("a", 5, 100, 100, 30), ("b", 15, other, other, 50))
    assert (week.units_sold, week.depth, week.opening_stock) == (20, 0, 80)
    assert week.selling_price == week.full_price == (500 + 15 * other) / 20
    assert current_price(corner) == 100 and "location" not in corner.problems and "repeat" not in corner.problems


def test_each_rows_discount_is_against_its_own_full_price(corner):
    week = sell(corner, ("a", 6, 100, 80, 30), ("b", 4, 50, 40, None), ("c", 0, 200, 100, 5))
    assert week.depth == 0.2 and pd.isna(week.opening_stock) and current_price(corner) == 80


def test_a_week_in_which_no_store_sold_has_the_mean_of_their_discounts(corner):
    assert sell(corner, ("a", 0, 100, 100, 30), ("b", 0, 60, 60, 50), ("c", 0, 40, 20, 50)).depth == 0.1


def test_the_current_price_is_the_middle_stores_and_their_difference_a_warning(corner):
    sell(corner, ("a", 9, 100, 100, 30), ("b", 9, 100, 90, 30), ("c", 30, 100, 50, 90))
    assert current_price(corner) == 90
    assert "Products like this one (20 in all) were last sold at very different prices" in corner.problems
    corner.catalogue(sale_price=0)
    assert "very different" in corner.problems
    corner.catalogue(current_price=50)
    assert "very different" not in corner.problems


@pytest.mark.parametrize("other", [80, 160])
def test_a_store_that_alone_has_a_row_is_scaled_to_the_catalogues_full_price(corner, other):
    stores = [("a", 0, 100, 100), ("b", 0, other, other), ("b", 1, other, other), ("b", 2, other, other / 2)]
    rows = [(product, store, monday(week), 5, *prices) for product in IDS for store, week, *prices in stores]
    corner.write(sales=pd.DataFrame(rows, columns=["product_id", "store", "week", *COLUMNS[1:4]]))
    corner.plan("a", 3)
    assert [span[1:3] for span in corner.spans("p00")][:2] == [(100, 100), (50, 100)] and current_price(corner) == 50


def order_lines(corner, price_at_b):
    """Store a has three lines a day at full price. Store b has one, but for the last day."""
    lines = [("a", day, 100) for day in range(14) for _ in range(3)] + [
        ("b", day, price_at_b(day)) for day in range(13)
    ]
    rows = [
        (product, store, pd.Timestamp(monday(0)) + pd.Timedelta(days=day), 1, price)
        for product in IDS
        for store, day, price in lines
    ]
    corner.write(sales=pd.DataFrame(rows, columns=["product_id", "store", "week", "units_sold", "selling_price"]))
    corner.plan("a", 2)
    return {span[1] for span in corner.spans("p00")}


def test_one_stores_coupon_is_not_the_chains_price(corner):
    assert (
        order_lines(corner, lambda day: 60 if day in (5, 6) else 100) == {100}
        and "very different" not in corner.problems
    )


def test_a_cheaper_store_is_noticed_though_it_did_not_sell_on_the_last_day(corner):
    assert order_lines(corner, lambda day: 50) == {100} and "very different" in corner.problems


def test_an_events_price_that_a_store_shows_as_the_full_one_is_traced_back(corner):
    corner.plan_all_at(0.4, "a", 2)
    corner.publish("a")
    weeks = [(0, 100, 100, 100), (1, 100, 100, 100), (2, 100, 60, 60)]
    rows = [
        (product, store, monday(week), 5, full, price)
        for product in IDS
        for week, *fulls, price in weeks
        for store, full in zip("ab", fulls, strict=True)
    ]
    corner.write(sales=pd.DataFrame(rows, columns=["product_id", "store", "week", *COLUMNS[1:4]]))
    corner.build()
    assert corner.table("weekly_sales").depth.max() == 0.4


def test_a_stores_row_that_comes_twice_is_still_a_repeat(corner):
    sell(corner, ("a", 5, 100, 100, 30), ("a", 5, 100, 100, 30), ("b", 5, 100, 100, 30))
    assert "Some rows (40 in all) repeat" in corner.problems


def test_a_catalogue_by_store_with_no_location_gets_one_error_whose_remedy_keeps_the_stock(corner):
    corner.write(products=pd.DataFrame({"product_id": IDS * 2, "full_price": 100, "stock_units": 5}))
    with pytest.raises(RuntimeError, match=r"20 products have several rows.*location_id, or sum the stock"):
        corner.plan("a", 2)
    assert len(corner.table("input_problems").query("severity == 'error'")) == 1
