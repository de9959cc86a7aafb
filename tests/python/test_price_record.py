"""The shop's record of its price changes, against its sales and its catalogue."""

import pandas as pd
import pytest
from corner import IDS
from price_records import calendar, day, record, restored, seen_by_rules, sell


@pytest.fixture
def shop(corner):
    corner.plan("far", 30)
    return corner


def test_the_rules_see_a_cut_in_which_nothing_sold(corner):
    sell(corner, None, 100)
    assert seen_by_rules(corner, 4) == (100, 100)
    record(corner, (7, 100), (14, 60), (21, 100))
    assert seen_by_rules(corner, 4) == (100, 60)
    assert calendar(corner) == [
        (0, 100, "sales"),
        (7, 100, "prices"),
        (14, 60, "prices"),
        (21, 100, "prices"),
        (28, 100, "catalogue"),
    ]
    assert calendar(corner, "p01") == [(0, 100, "sales"), (27, 100, "catalogue")]
    assert "p00" not in corner.plan_all_at(0.5, "next", 4, min_weeks_between_changes=2).index
    assert "prices" not in set(corner.table("input_problems").input)


def test_the_record_replaces_averages_and_small_coupons(shop):
    sell(shop, 95, 88, 80)
    record(shop, (0, 100, 120), (7, 100), (24, 80), (31, 80))
    assert calendar(shop) == [(0, 100, "prices"), (7, 100, "prices"), (24, 80, "prices"), (35, 80, "prices")]
    assert [span[2] for span in shop.spans("p00")] == [120, 100, 100, 100]


def test_the_record_gives_the_current_price_where_the_catalogue_does_not(corner):
    record(corner, (0, 100), (13, 60))
    assert "p00" not in corner.plan_all_at(0.3, "next", 2).index
    assert seen_by_rules(corner, 2) == (60, 60) and restored(corner) == "60.00"


def test_a_product_that_has_never_sold(shop):
    shop.sales = [row for row in shop.sales if row[0] != "p00"]
    shop.sell(0)
    record(shop, (10, 80))
    assert calendar(shop) == [(0, 100, "catalogue"), (10, 80, "prices"), (14, 80, "prices")]


@pytest.mark.parametrize(
    ("recorded", "sold", "current", "prior", "restore"),
    [(100, 95, 95, 95, ""), (80, 60, 60, 60, "80.00"), (80, 100, 100, 80, ""), (80, 90, 90, 80, "")],
)
def test_later_sales_overrule_a_record_that_is_out_of_date(corner, recorded, sold, current, prior, restore):
    sell(corner, recorded, sold)
    record(corner, (14, recorded))
    assert seen_by_rules(corner, 4) == (current, prior) and restored(corner) == restore
    assert calendar(corner)[1:3] == [(14, recorded, "prices"), (21, sold, "sales")]
    assert "sold at a price that this record does not give" in corner.problems


def test_a_deep_cut_that_the_record_has_missed_still_lowers_the_prior_price(corner):
    sell(corner, 60, 100, 90)
    record(corner, (0, 100), (28, 90))
    assert seen_by_rules(corner, 5) == (90, 60)
    assert calendar(corner)[:4] == [(0, 100, "prices"), (14, 60, "sales"), (21, 100, "prices"), (28, 90, "prices")]


def test_daily_sales_may_show_the_old_price_on_the_day_of_a_change(shop):
    lines = [(product, day(number), 5, 100) for product in IDS[1:] for number in range(14)]
    lines += [("p00", day(number), 5, 60 if 3 < number <= 8 else 100) for number in range(14)]
    shop.write(sales=pd.DataFrame(lines, columns=["product_id", "week", "units_sold", "selling_price"]))
    record(shop, (3, 60), (8, 100))
    assert calendar(shop) == [(0, 100, "sales"), (3, 60, "prices"), (8, 100, "prices"), (14, 100, "catalogue")]


@pytest.mark.parametrize(
    ("recorded", "listed", "restore", "words"),
    [(100, 60, "60.00", "cost less in products"), (60, 100, "", "cost more in products")],
)
def test_of_the_record_and_the_catalogue_the_rules_take_the_lower(corner, recorded, listed, restore, words):
    corner.catalogue(current_price=[listed] + [100] * 19)
    record(corner, (12, recorded))
    for week in (2, 9):
        assert seen_by_rules(corner, week) == (60, 60) and restored(corner) == restore
    assert words in corner.problems


def test_a_sale_that_the_catalogue_has_ended_does_not_go_on(corner):
    corner.catalogue(sale_price=[60] + [None] * 19, sale_end_date=day(12))
    record(corner, (10, 60))
    assert seen_by_rules(corner, 3) == (100, 60)


def test_a_cut_that_is_still_to_come_counts_from_its_date(corner):
    corner.catalogue(current_price=100)
    record(corner, (0, 100), (17, 60), (19, 100), (30, 80))
    assert seen_by_rules(corner, 2) == (100, 100) and seen_by_rules(corner, 3) == (100, 60)
    assert seen_by_rules(corner, 9) == (80, 80) and restored(corner) == "80.00"
    assert calendar(corner)[1:] == [
        (14, 100, "catalogue"),
        (17, 60, "prices"),
        (19, 100, "catalogue"),
        (30, 80, "prices"),
    ]


@pytest.mark.parametrize(("listed", "current", "restore"), [({}, 100, ""), ({"current_price": 80}, 80, "80.00")])
def test_a_rise_that_is_still_to_come_counts_unless_the_catalogue_gives_the_price(corner, listed, current, restore):
    corner.catalogue(**listed)
    record(corner, (12, 80), (18, 100))
    assert seen_by_rules(corner, 3) == (current, 80) and restored(corner) == restore
    assert "change price after the sales end" in corner.problems
