"""The input `prices`: the shop's own record of its price changes. Day 0 is Monday 1 January 2024."""

import json
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from corner import IDS
from shops import read

from sellthrough.builds.record import BuildRecord
from sellthrough.common.errors import SellthroughError

RECORD = "product_id,from_date,price\n007,2024-01-08,12.5\n"


def day(number):
    return str((pd.Timestamp("2024-01-01") + pd.Timedelta(days=number)).date())


def record(corner, *changes, product="p00"):
    """Each change is a day and a price, and perhaps a full price."""
    rows = [(product, day(number), *prices, None)[:4] for number, *prices in changes]
    corner.write(prices=pd.DataFrame(rows, columns=["product_id", "from_date", "price", "full_price"]))


def sell(corner, *prices):
    """A week for each price of p00. None is a week in which it sells nothing."""
    for price in prices:
        corner.sell(1, {"p00": price})
    corner.sales = [row for row in corner.sales if row[3] is not None]
    corner.sell(0)


def calendar(corner, product="p00"):
    corner.build()
    return [
        ((pd.Timestamp(start) - pd.Timestamp(day(0))).days, price, source)
        for start, price, _, source in corner.spans(product)
    ]


def seen_by_rules(corner, week, depth=0.5):
    """The current price and the prior price of p00."""
    plan = corner.plan_all_at(depth, "next", week, prior_price_rule="eu")
    return plan.current_price["p00"], plan.prior_price["p00"]


def restored(corner, event_id="next"):
    """The sale price that the restore file gives p00, if any."""
    path = f"{event_id}/woocommerce_restore.csv"
    assert event_id in corner.folders()
    rows = corner.file(path) if (corner.folder / "output" / "exports" / path).exists() else []
    return next((row[2] for row in rows if row[0] == "p00"), "")


def run_event(corner, **terms):
    """Everything at 70 from day 14 to day 27."""
    corner.plan_all_at(0.3, "a", 2, weeks=2, **terms)
    corner.publish("a")


@pytest.fixture
def shop(corner):
    corner.plan("far", 30)
    return corner


def test_the_usual_synonyms_are_read(tmp_path):
    (tmp_path / "Prices.csv").write_text("SKU;Valid from;New price;RRP\n007;25.01.2024;12,50 €;20\n")
    rows, notes = read(tmp_path, "prices")
    assert rows[["product_id", "from_date", "price", "full_price"]].to_numpy().tolist() == [
        ["007", pd.Timestamp("2024-01-25"), 12.5, 20]
    ]
    assert notes.empty


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("prices.csv", "sku,price\n007,12\nragged\n"),
        ("prices.csv", 'Supplier list\n\nsku,price\n"unclosed,12\n'),
        ("prices.csv", ""),
        ("price.csv", RECORD),
        ("prices.pdf", "anything"),
    ],
)
def test_an_unrelated_file_is_only_a_warning(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    rows, notes = read(tmp_path, "prices")
    assert rows.empty and notes.severity.tolist() == ["warning"] and name in notes.message.iloc[0]


def test_the_exported_workbook_is_no_record_and_no_rival_to_one(shop):
    shutil.copy(shop.folder / "output/exports/far/prices.xlsx", shop.folder)
    shop.build("prices")
    assert "prices.xlsx" not in shop.problems
    record(shop, (0, 100))
    assert calendar(shop)[0] == (0, 100, "prices")


def test_a_file_that_is_meant_as_the_record_has_to_be_readable(tmp_path):
    (tmp_path / "prices.csv").write_text(RECORD.replace("from_date", "ab"))
    assert len(read(tmp_path, "prices", column_names={"prices": {"ab": "from_date"}})[0]) == 1
    assert read(tmp_path, "prices", column_names={"prices": {"von": "from_date"}})[1].severity.tolist() == ["error"]
    (tmp_path / "prices.csv").write_text(RECORD.replace("12.5", "0"))
    assert read(tmp_path, "prices")[1].severity.tolist() == ["error"]
    (tmp_path / "prices.tsv").write_text(RECORD.replace(",", "\t"))
    assert "Keep one" in read(tmp_path, "prices")[1].message.iloc[0]


def test_a_shopify_export_may_be_called_prices(tmp_path):
    (tmp_path / "prices.csv").write_text(
        "Handle,Title,Option1 Value,Variant SKU,Variant Price,Variant Inventory Qty\ncoat,Coat,S,007,20,5\n"
    )
    assert read(tmp_path, "products")[0].product_id.tolist() == ["007"]


def test_two_prices_on_a_day_are_an_error_and_an_unknown_id_a_warning(shop):
    record(shop, (3, 80), (3, 80), product="nobody")
    shop.build()
    assert "This id is not in products, so its 2 row(s) are left out" in shop.problems
    record(shop, (3, 80), (3, 80), (3, 75))
    with pytest.raises(RuntimeError, match=r'prices.parquet, row 3, column price, value "75.0": Row 1 .* Keep one row'):
        shop.build()


def test_the_record_is_part_of_the_history(shop):
    steps = BuildRecord.of(None, shop.table("sellthrough__build_record"))
    state = shop.table("int_sellthrough__build_state").iloc[0]
    versions = json.loads(steps.plan.versions)
    assert versions.pop("prices") == ""
    earlier_release = replace(steps, plan=replace(steps.plan, versions=json.dumps(versions)))
    assert "stale" not in (earlier_release.plan_doubt(steps.plan.settings, "") or "")
    steps.check_history(state)
    record(shop, (0, 100))
    with pytest.raises(SellthroughError, match="prices changed"):
        steps.check_history(state)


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


@pytest.mark.parametrize(
    ("own", "logged", "restore"),
    [(100, [(14, 70)], ""), (80, [(13, 70)], "80.00"), (80, [(16, 70), (17, 70)], "80.00"), (80, [], "80.00")],
)
def test_an_events_price_in_the_record_is_not_the_shops_own(corner, own, restore, logged):
    record(corner, (10, own))
    run_event(corner)
    sell(corner, 70)
    record(corner, (10, own), *logged)
    assert seen_by_rules(corner, 10) == (own, own)
    assert restored(corner, "a") == restored(corner) == restore
    assert calendar(corner)[-2][:2] == (14, 70) and calendar(corner)[-1][:2] == (28, own)
    assert "prices" not in set(corner.table("input_problems").input) and "had a markdown" not in corner.problems


def test_an_events_price_that_is_logged_ahead_is_not_the_shops_own(corner):
    corner.plan_all_at(0.3, "a", 4)
    corner.publish("a")
    record(corner, (0, 100), (28, 70))
    assert seen_by_rules(corner, 12) == (100, 100) and restored(corner) == ""


@pytest.mark.parametrize(("later", "current"), [([], 70), ([(28, 100)], 100)])
def test_an_events_price_that_outlasts_it_binds_the_rules_and_is_never_restored(corner, later, current):
    run_event(corner)
    sell(corner, 70, 70, None, None)
    record(corner, (0, 100), (14, 70), *later)
    assert seen_by_rules(corner, 12) == (current, current) and restored(corner) == ""
    assert ("an event that is not running" in corner.problems) == (not later)


def test_a_withdrawn_events_price_is_never_restored(corner):
    run_event(corner)
    corner.build()
    corner.withdraw("a")
    sell(corner, None)
    record(corner, (0, 100), (14, 70))
    assert seen_by_rules(corner, 12) == (70, 70) and restored(corner) == ""


def test_a_struck_through_prior_price_is_neither_the_full_price_nor_restored(corner):
    record(corner, (0, 100), (3, 90), (5, 100))
    run_event(corner, prior_price_rule="eu")
    sell(corner, 70, 70, None)
    record(corner, (0, 100), (3, 90), (5, 100), (14, 70, 90), (28, 90, 90))
    assert seen_by_rules(corner, 12) == (90, 90) and restored(corner) == ""
    assert {span[2] for span in corner.spans("p00")} == {100}


def test_the_shop_may_later_choose_an_events_price_by_itself(corner):
    run_event(corner)
    sell(corner, 70, 70, 100, None)
    record(corner, (0, 100), (14, 70), (28, 100), (38, 70))
    assert seen_by_rules(corner, 12) == (70, 70) and restored(corner) == "70.00"


@pytest.mark.parametrize(("later", "restore"), [([], "55.00"), ([(19, 70)], "")])
def test_a_cut_of_the_shops_own_within_an_event(corner, later, restore):
    run_event(corner)
    sell(corner, 70)
    record(corner, (0, 100), (14, 70), (17, 55), *later)
    assert seen_by_rules(corner, 5)[1] == 55 and restored(corner, "a") == restore
    assert calendar(corner)[1:3] == [(14, 70, "event"), (17, 55, "prices")]


def test_a_published_prior_price_falls_with_the_record(corner):
    corner.plan_all_at(0.3, "a", 4, prior_price_rule="eu")
    corner.publish("a")
    record(corner, (3, 90), (5, 100))
    corner.build()
    assert corner.file("a/woocommerce_on_start_date.csv")[0][:3] == ["p00", "90.00", "70.00"]


def test_an_old_full_price_is_not_restored_as_a_sale(corner):
    corner.catalogue(full_price=[120] + [100] * 19)
    record(corner, (0, 100, 100))
    assert seen_by_rules(corner, 9) == (100, 100) and restored(corner) == ""
    assert "cost more in products" in corner.problems


def test_an_events_price_that_is_due_before_the_event_lowers_its_prior_price(corner):
    corner.plan_all_at(0.3, "a", 4, prior_price_rule="eu")
    corner.publish("a")
    record(corner, (0, 100), (21, 70))
    assert [span[:2] for span in calendar(corner)[-3:]] == [(21, 70), (28, 70), (35, 100)]
    assert corner.table("int_sellthrough__published_prices").query("product_id == 'p00'").struck_price.tolist() == [70]


def test_no_file_raises_a_cut_that_is_due_before_a_published_run(corner):
    corner.plan_all_at(0.3, "a", 4)
    corner.publish("a")
    record(corner, (0, 100), (21, 50))
    assert {price for start, price, _ in calendar(corner) if start >= 21} == {50}


@pytest.mark.parametrize(("before", "after"), [([], 100), ([(2, None, 90)], 90), ([(2, "9999-12-31", 90)], 90)])
def test_a_price_ends_on_its_to_date(corner, before, after):
    rows = [("p00", day(start), end, price) for start, end, price in [*before, (9, day(11), 60)]]
    corner.sales = [row for row in corner.sales if row[0] != "p00"]
    corner.sell(0)
    corner.write(prices=pd.DataFrame(rows, columns=["sku", "valid from", "valid to", "price"]))
    assert seen_by_rules(corner, 3) == (after, 60) and restored(corner) == ("90.00" if before else "")


def test_after_a_to_date_comes_the_full_price_of_that_time(corner):
    sales = pd.DataFrame(corner.sales, columns=["product_id", "week", "units_sold", "selling_price"])
    corner.write(sales=sales.assign(selling_price=92, full_price=92))
    corner.write(prices=pd.DataFrame({"product_id": ["p00"], "from_date": day(-60), "to_date": day(-50), "price": 60}))
    assert seen_by_rules(corner, 2)[1] == 92
