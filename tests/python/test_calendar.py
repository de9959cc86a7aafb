"""The price calendar, and the rules and prior prices that ask it."""

import pandas as pd
import pytest
from corner import IDS, STOCK, monday


def test_rules_judge_the_price_of_an_event_that_ends_on_the_eve(corner):
    corner.plan_all_at(0.4, "a", 2)
    corner.publish("a")
    corner.write(inclusions=pd.DataFrame(columns=["event_id", "product_id"]))
    assert corner.plan("b", 3, depth=0.3).empty and "by no_price_rises" in corner.message
    assert set(corner.plan("b", 4, depth=0.3).current_price) == {100}

    plan = corner.plan("b", 3, depth=0.3, no_price_rises=False, tax_rate=0.9)
    rises, losses = plan.price > 60, plan.price / 1.9 < 30
    assert set(plan.current_price) == {60} and rises.any()
    assert plan.reason.str.contains("price rise: it costs 60").equals(rises)
    assert f"{rises.sum()} products have a price rise" in corner.message
    assert plan.reason.str.contains("below cost").equals(losses)


def test_prices_below_cost_are_counted(corner):
    plan = corner.plan_all_at(0.75, "a", 2)
    assert plan.reason.str.contains("below cost").all() and "20 products are priced below cost" in corner.message


def test_an_earlier_event_cannot_make_a_published_one_a_rise(corner):
    later = corner.plan("b", 3)
    corner.publish("b")
    assert not set(corner.plan("a", 2, "30%").index) & set(later.index)


def test_an_inclusion_is_not_rounded_far_below_its_depth(corner):
    corner.catalogue(full_price=28, unit_cost=10)
    assert corner.plan_all_at(0.3, "a", 2, price_endings="9.99").empty and "p00 (price_endings)" in corner.message


def test_a_size_that_follows_an_override_goes_without_an_ending_that_is_too_far(corner):
    corner.catalogue(full_price=28, unit_cost=10, style_id="one")
    corner.write(overrides=pd.DataFrame({"product_id": ["p00"], "price": 19.6}))
    assert set(corner.plan("a", 2, "100%", price_endings="9.99").price) == {19.6}


def test_a_catalogue_exported_during_an_event_does_not_make_its_price_last(corner):
    corner.plan_all_at(0.3, "a", 2, weeks=2)
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 70))
    corner.catalogue(current_price=70)
    assert set(corner.plan_all_at(0.2, "b", 9).current_price) == {100}
    corner.publish("b")
    corner.build()
    assert not (corner.folder / "output" / "exports" / "b" / "woocommerce_restore.csv").exists()
    assert corner.spans("p00") == [
        (monday(0), 100, 100, "sales"),
        (monday(2), 70, 100, "event"),
        (monday(4), 100, 100, "catalogue"),
        (monday(9), 80, 100, "event"),
        (monday(10), 100, 100, "catalogue"),
    ]


@pytest.mark.parametrize("shown", [{"full_price": 90, "current_price": 70}, {"full_price": 70}])
def test_our_own_price_is_never_read_back_as_the_full_price(corner, shown):
    corner.sell(1, dict.fromkeys(IDS, 90))
    corner.sell(1)
    corner.plan_all_at(0.3, "a", 4, weeks=2, prior_price_rule="eu")
    assert corner.file("a/woocommerce_restore.csv")[0] == ["p00", "100.00", "", "", ""]
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 70))
    corner.catalogue(**shown)
    plan = corner.plan_all_at(0.4, "b", 12, prior_price_rule="eu")
    assert plan[["full_price", "price", "prior_price"]].drop_duplicates().to_numpy().tolist() == [[100, 60, 100]]
    assert "as their full price" in corner.problems


def test_the_prior_price_is_a_shelf_price_and_no_coupon(corner):
    days = pd.date_range("2024-01-01", "2024-01-28").strftime("%Y-%m-%d")
    lines = [(product, day, 1, 100) for product in IDS[2:] for day in days for _ in range(2)]
    lines += [("p02", days[9], 1, 50), ("p03", days[-1], 5, 50)]
    lines += [("p00", day, 1, 60 if day == days[12] else 100) for day in days[::3]]
    lines += [("p01", day, 1, 80 if day in days[9:14] else 100) for day in days[::3]]
    corner.write(sales=pd.DataFrame(lines, columns=["product_id", "week", "units_sold", "selling_price"]))
    assert corner.plan_all_at(0.3, "a", 4).prior_price[:4].tolist() == [100, 80, 100, 100]


@pytest.mark.parametrize(("rule", "after_deeper_cut"), [("eu", 70), ("eu_progressive", 100)])
def test_the_prior_price_of_a_reduction_that_goes_on(corner, rule, after_deeper_cut):
    for week, depth, prior in ((2, 0.3, 100), (3, 0.3, 100), (4, 0.5, after_deeper_cut)):
        plan = corner.plan_all_at(depth, "a", week, is_permanent=True, prior_price_rule=rule)
        assert set(plan.prior_price) == {prior} and corner.file("a/woocommerce.csv")[0][1] == f"{prior}.00"
        corner.publish("a")
        corner.sell(1, plan.price)


def test_a_run_that_waits_does_not_hide_whose_price_the_catalogue_shows(corner):
    """The shop's own markdown to 85 is struck through by the first run, and is the own price of both."""
    corner.catalogue(current_price=85)
    terms = {"is_permanent": True, "prior_price_rule": "eu"}
    corner.plan_all_at(0.3, "a", 2, **terms)
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 70))
    corner.catalogue(full_price=85, current_price=70, stock_units=[stock - 10 for stock in STOCK])
    corner.plan_all_at(0.5, "a", 5, **terms)
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 70))
    corner.catalogue(full_price=85, current_price=70, stock_units=[stock - 20 for stock in STOCK])
    corner.build()
    corner.withdraw("a", monday(4))
    corner.build()
    assert corner.spans("p00")[-1][:3] == (monday(4), 85, 100)


def test_a_week_with_no_sale_is_learnt_at_the_calendars_price(corner):
    corner.plan_all_at(0.3, "a", 2, weeks=2)
    corner.publish("a")
    corner.sell(4, dict.fromkeys(IDS[1:], 70))
    # A slow seller, whose silence does not mean an empty shelf.
    slow = [(*row[:2], 1, *row[3:]) for row in corner.sales if row[0] == "p00" and row[1] < monday(2)]
    corner.sales = slow + [row for row in corner.sales if row[0] != "p00"]
    corner.sell(1)
    corner.build()
    weeks = corner.table("int_sellthrough__training_features").query("product_id == 'p00'").sort_values("week_number")
    assert weeks.depth.tolist() == [0, 0, 0.3, 0.3, 0, 0, 0]


@pytest.mark.parametrize(("weeks_since", "restored"), [(2, None), (6, "70.00")])
def test_a_markdown_of_the_shops_own_at_an_earlier_events_price_is_not_raised(corner, weeks_since, restored):
    corner.plan_all_at(0.3, "a", 2)
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 70))
    corner.sell(weeks_since)
    corner.catalogue(current_price=70)
    assert set(corner.plan_all_at(0.4, "b", corner.week).current_price) == {70}
    if restored:
        assert corner.file("b/woocommerce_restore.csv")[0][2] == restored
    else:
        assert "still show a price of a" in corner.problems


def test_a_published_prior_price_falls_with_the_shops_own_prices(corner):
    corner.plan_all_at(0.3, "a", 5, prior_price_rule="eu")
    corner.publish("a")
    corner.sell(1, {"p00": 60, "p01": 90})
    corner.sell(1)
    corner.build()
    assert [row[:3] for row in corner.file("a/woocommerce_on_start_date.csv")] == [
        ["p00", "70.00", ""],
        ["p01", "90.00", "70.00"],
    ]
    assert corner.file("a/woocommerce_restore.csv") == [[product, "100.00", "", "", ""] for product in IDS[:2]]
    assert "p01\t\t\t\n" in (corner.folder / "output/exports/a/google_merchant_restore.tsv").read_text()


def test_a_product_that_leaves_the_catalogue_after_its_event_stops_no_build(corner):
    corner.plan_all_at(0.3, "a", 2)
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 70))
    corner.sell(2)
    (corner.folder / "inclusions.parquet").unlink()
    corner.reread("inclusions")
    corner.write(products=pd.read_parquet(corner.folder / "products.parquet")[1:])
    assert len(corner.plan("b", 5)) and corner.spans(IDS[0])[0] == (monday(2), 70, 100, "event")


def test_a_product_that_first_sells_some_time_after_its_event_has_a_price_on_every_day(corner):
    def write_sales(is_sold_from):
        rows = [row for row in corner.sales if row[0] != "p00" or row[1] >= monday(is_sold_from)]
        corner.write(sales=pd.DataFrame(rows, columns=["product_id", "week", "units_sold", "selling_price"]))

    write_sales(is_sold_from=4)
    corner.plan_all_at(0.3, "a", 2)
    corner.publish("a")
    corner.sell(1, dict.fromkeys(IDS, 70))
    corner.sell(2)
    write_sales(is_sold_from=4)
    corner.build()
    assert [span[:2] for span in corner.spans("p00")][:3] == [(monday(2), 70), (monday(3), 100), (monday(4), 100)]
